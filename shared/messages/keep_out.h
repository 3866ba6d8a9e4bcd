// Keep-out zones in a directive. A zone is a run of neighbours that share a name and have no radius, one at each
// corner.
#pragma once

#include <cstddef>
#include <vector>

#include "shared/messages/fleet.h"

namespace covey {

// A zone is sent this much larger than it was given, for the error in a robot's pose.
inline constexpr double kKeepOutMarginM = 0.1;

// `number` tells the zone from the directive's others.
void AddKeepOut(const Polygon& zone, size_t number, Directive& directive);

// In the map frame.
std::vector<Polygon> KeepOutOf(const Directive& directive);

// Those of a saved map, with the margin.
std::vector<Polygon> KeepOutOf(const MapNotes& notes);

bool IsKeepOutCorner(const Neighbour& neighbour);

}  // namespace covey
