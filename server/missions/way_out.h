// Where a robot that finds itself in a keep-out zone should go.
#pragma once

#include <optional>
#include <span>

#include "server/traffic/roads.h"

namespace covey {

// The nearest place outside every zone that has room for the robot and that it can see from where it is, or failing
// that the nearest on any known floor. `fleet` holds the robots whose places are taken.
std::optional<Point2> FindWayOut(const Traveller& robot, std::span<const Traveller> fleet,
                                 std::span<const Polygon> zones, const OccupancyGrid& map);

}  // namespace covey
