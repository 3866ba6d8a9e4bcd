// The two routes that a robot plans on its own map: to the next place worth seeing, and back. All is in its local
// frame.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "agent/outage/own_map.h"
#include "shared/geometry/polygon.h"

namespace covey {

// Where a robot that is on its own may go.
struct Tether {
  Point2 link = Point2::Zero();  // Where it last had one.
  double range_m = HUGE_VAL;     // From there.
  Polygon boundary;              // Empty for none.
  std::vector<Polygon> keep_out;
};

struct Foray {
  std::vector<Point2> route;
  Point2 unknown = Point2::Zero();  // What it goes to see.
};

// To the best opening in the map near by that is not close to one of `tried`; absent if there is none.
std::optional<Foray> PlanForay(const OwnMap& map, const Pose2& local_from_body, const Footprint& footprint,
                               const Tether& tether, std::span<const Point2> tried);

// To `tether.link`; empty if there is no way.
std::vector<Point2> PlanWayBack(const OwnMap& map, const Point2& position, const Footprint& footprint,
                                const Tether& tether);

}  // namespace covey
