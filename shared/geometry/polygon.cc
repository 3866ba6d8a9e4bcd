#include "shared/geometry/polygon.h"

#include <algorithm>
#include <limits>

namespace covey {

Point2 NearestOnSegment(const Point2& point, const Point2& from, const Point2& to) {
  const Point2 along = to - from;
  const double length_squared = along.squaredNorm();
  if (length_squared == 0) return from;
  return from + along * std::clamp((point - from).dot(along) / length_squared, 0.0, 1.0);
}

bool Contains(const Polygon& polygon, const Point2& point) {
  bool inside = false;
  for (size_t i = 0, previous = polygon.size() - 1; i < polygon.size(); previous = i++) {
    const Point2& a = polygon[previous];
    const Point2& b = polygon[i];
    if ((a.y() > point.y()) == (b.y() > point.y())) continue;
    if (point.x() < a.x() + (point.y() - a.y()) / (b.y() - a.y()) * (b.x() - a.x())) inside = !inside;
  }
  return inside;
}

double SignedDistance(const Polygon& polygon, const Point2& point) {
  double squared = std::numeric_limits<double>::infinity();
  for (size_t i = 0, previous = polygon.size() - 1; i < polygon.size(); previous = i++) {
    squared = std::min(squared, (point - NearestOnSegment(point, polygon[previous], polygon[i])).squaredNorm());
  }
  return Contains(polygon, point) ? -std::sqrt(squared) : std::sqrt(squared);
}

Polygon Transform(const Pose2& a_from_b, const Polygon& polygon_in_b) {
  Polygon polygon_in_a;
  polygon_in_a.reserve(polygon_in_b.size());
  for (const Point2& corner : polygon_in_b) polygon_in_a.push_back(a_from_b * corner);
  return polygon_in_a;
}

Footprint Footprint::Rectangle(double length_m, double width_m) {
  const double x = length_m / 2;
  const double y = width_m / 2;
  return {.corners = {{x, y}, {-x, y}, {-x, -y}, {x, -y}}};
}

double Footprint::DistanceTo(const Point2& point) const {
  return corners.empty() ? point.norm() - disc_radius_m : SignedDistance(corners, point);
}

double Footprint::OuterRadius() const {
  if (corners.empty()) return disc_radius_m;
  double radius = 0;
  for (const Point2& corner : corners) radius = std::max(radius, corner.norm());
  return radius;
}

}  // namespace covey
