// The `lookahead` strategy within a round: it has tours planned, and sends each robot to the first stop of its own.
#pragma once

#include <span>

#include "server/exploration/round.h"

namespace covey {

// Keeps the survey's sketch up with the terrain, whose last update returned `changed`.
void UpdateSketch(Round& round, std::span<const Tile> changed, const TrafficOptions& traffic);

// Returns whether any robot has a tour. Tours leave out gaps that a robot could only look into.
bool FollowTours(Round& round, std::span<const Frontier> frontiers, const AttemptHistory& history,
                 const ExplorationOptions& options, const TrafficOptions& traffic);

}  // namespace covey
