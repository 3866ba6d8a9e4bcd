// The costs of driving near the next stretch of a route.
#pragma once

#include <span>

#include "agent/sensing/surroundings.h"
#include "shared/geometry/polygon.h"
#include "shared/search/cost_grid.h"

namespace covey {

// `stretch` begins at the robot and has a point every few decimetres. Cells farther than `max_detour_m` from it are
// blocked, and so are those too near an obstacle, except on the way out from where the robot stands. What has not been
// seen is open. It is dear to be where another robot is heading, and more so on the left of one that is oncoming.
CostGrid BuildCostmap(std::span<const Point2> stretch, const Surroundings& surroundings, const Footprint& footprint,
                      double max_detour_m);

}  // namespace covey
