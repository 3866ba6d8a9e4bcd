// A robot's first scan is taken before it has heard of its neighbours, so robots that start together draw one another.
#pragma once

#include <span>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

// The occupied cells of `map` that are outlines of `robots`: those of each thing that lies wholly where they stand.
std::vector<Cell> GhostsOf(std::span<const Traveller> robots, const OccupancyGrid& map);

}  // namespace covey
