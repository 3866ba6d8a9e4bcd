// A map as people like to look at it.
#pragma once

#include <string>

#include "shared/grid/grid.h"
#include "shared/messages/operator.h"

namespace covey {

// The bytes of a PNG of what is known of `grid`, with each robot's path in a colour of its own, from a ring at its
// start to a dot at its end.
std::string DrawMapPng(const OccupancyGrid& grid, const Trajectories& trajectories);

}  // namespace covey
