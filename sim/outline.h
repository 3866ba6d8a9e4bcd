// The outline of a robot, a person or a shape, where it stands.
#pragma once

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"

namespace covey {

class Outline {
 public:
  Outline(const Footprint& footprint, const Pose2& world_from_body);

  // Of a circle around it.
  const Point2& centre() const { return centre_; }
  double radius_m() const { return radius_m_; }

  // Negative inside it.
  double DistanceTo(const Point2& point) const;
  bool Overlaps(const Outline& other) const;
  // How far along a ray its edge is first met; infinity if never. `direction` is a unit vector.
  double RangeAlong(const Point2& origin, const Point2& direction) const;

 private:
  Point2 centre_;
  double radius_m_;
  Polygon corners_;  // None for a disc.
};

}  // namespace covey
