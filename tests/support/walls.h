// Obstacles as a lidar would report them.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// Points 2 cm apart along each of `walls`, which runs from corner to corner.
std::vector<Point2> PointsOnWalls(const std::vector<std::vector<Point2>>& walls);

// The least distance from the legs between `corners` to any of `points`.
double LeastDistance(const std::vector<Point2>& corners, const std::vector<Point2>& points);

}  // namespace covey
