// Giving a robot a goal, within a round.
#pragma once

#include <optional>
#include <vector>

#include "server/exploration/round.h"

namespace covey {

// Every robot in the round's map, and those presumed to be there.
std::vector<Traveller> FleetOf(const Round& round);

CostGrid RoadsOf(const Scout& scout, const Round& round, const TrafficOptions& traffic);

inline bool NeedsGoal(const Scout& scout) { return scout.available && !scout.goal; }

void TakeBackGoal(Scout& scout);

// These replace any goal that the robot has. A bare route is for no frontier.
void SendAlong(std::vector<Point2> route, std::optional<double> yaw, Scout& scout, const Round& round);
void SendToView(const View& view, const CostGrid& roads, Scout& scout, const Round& round);

}  // namespace covey
