// Simple polygons, and the outline of a robot.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// Corners in order, either way round; the last joins the first.
using Polygon = std::vector<Point2>;

Point2 NearestOnSegment(const Point2& point, const Point2& from, const Point2& to);

bool Contains(const Polygon& polygon, const Point2& point);

// The distance from `point` to the edge of `polygon`, negative inside it.
double SignedDistance(const Polygon& polygon, const Point2& point);

Polygon Transform(const Pose2& a_from_b, const Polygon& polygon_in_b);

// A robot's outline in its body frame: `corners`, or with none a disc of `disc_radius_m` about the origin.
struct Footprint {
  Polygon corners;
  double disc_radius_m = 0;

  static Footprint Disc(double radius_m) { return {.disc_radius_m = radius_m}; }
  static Footprint Rectangle(double length_m, double width_m);

  // The distance from a point in the body frame to the outline, negative inside it.
  double DistanceTo(const Point2& point) const;
  // The radii of the largest circle about the origin inside the outline, and of the smallest around it.
  double InnerRadius() const { return -DistanceTo(Point2::Zero()); }
  double OuterRadius() const;
};

}  // namespace covey
