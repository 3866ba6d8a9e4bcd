// Keeping to a course. A way through the unknown always looks shorter than it turns out, so a robot that took whichever
// looked best at each moment would turn back again and again.
#pragma once

#include <span>
#include <vector>

#include "server/traffic/roads.h"

namespace covey {

struct CostedRoute {
  std::vector<Point2> corners;
  double cost_m = 0;  // In metres of open floor.
};

// As much of `route` as comes before its first blocked cell. What is off the grid costs nothing.
CostedRoute OpenPartOf(std::span<const Point2> route, const CostGrid& costs);

// Whether the map shows something so near the route ahead that the robot might not pass. It is quick to find out.
bool BrushesSomething(const Traveller& robot, const MapSnapshot& map);

// A route over `roads` to a place with room to stand, as near to `goal` as any. Empty if there is no such place.
std::vector<Point2> RouteTowards(const Point2& goal, const Traveller& robot, const CostGrid& roads);

// The cheapest route from the robot to `end`, unless that turns away from the robot's present route for too little
// gain. A car does not turn round to try its luck in the unknown while there is a way ahead. Empty if there is none.
std::vector<Point2> SetCourse(const Traveller& robot, Cell end, const CostGrid& costs, const OccupancyGrid& chart);

}  // namespace covey
