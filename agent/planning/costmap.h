// The costs of driving near the next stretch of a route.
#pragma once

#include <span>

#include "agent/sensing/surroundings.h"
#include "shared/geometry/polygon.h"
#include "shared/search/cost_grid.h"

namespace covey {

// What holds a path where it is. Costs are in the units of a cost grid.
struct Loyalty {
  float cost_per_metre_off_route = 30;  // High, or paths cut through walls that are not yet seen.
  std::span<const Point2> last_path;    // Cells away from it cost a little more.
};

// `stretch` begins at the robot and has a point every few decimetres. Cells farther than `max_detour_m` from it are
// blocked, and so are those too near an obstacle, except on the way out from where the robot stands. What has not been
// seen is open. It is dear to be where another robot is heading, and more so on the left of one that is oncoming.
CostGrid BuildCostmap(std::span<const Point2> stretch, const Surroundings& surroundings, const Footprint& footprint,
                      double max_detour_m, const Loyalty& loyalty = {});

}  // namespace covey
