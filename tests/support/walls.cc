#include "tests/support/walls.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "shared/geometry/polygon.h"

namespace covey {

std::vector<Point2> PointsOnWalls(const std::vector<std::vector<Point2>>& walls) {
  constexpr double kSpacingM = 0.02;
  std::vector<Point2> points;
  for (const std::vector<Point2>& corners : walls) {
    points.push_back(corners.front());
    for (size_t i = 1; i < corners.size(); ++i) {
      const Point2 leg = corners[i] - corners[i - 1];
      const int steps = static_cast<int>(std::ceil(leg.norm() / kSpacingM));
      for (int step = 1; step <= steps; ++step) points.emplace_back(corners[i - 1] + leg * step / steps);
    }
  }
  return points;
}

double LeastDistance(const std::vector<Point2>& corners, const std::vector<Point2>& points) {
  double least_m = std::numeric_limits<double>::infinity();
  for (size_t i = 1; i < corners.size(); ++i) {
    for (const Point2& point : points) {
      least_m = std::min(least_m, (NearestOnSegment(point, corners[i - 1], corners[i]) - point).norm());
    }
  }
  return least_m;
}

}  // namespace covey
