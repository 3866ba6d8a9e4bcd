// The gap between the robot's true outline and the obstacles near it.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"

namespace covey {

class Clearance {
 public:
  // Heeds the `obstacles` that may be within `reach_m` of the body when it is at `position`. `footprint` must outlive
  // it.
  Clearance(const Footprint& footprint, std::span<const Point2> obstacles, const Point2& position, double reach_m);

  // To one point, and to the nearest obstacle; or `limit_m` if that is less. A low limit saves time.
  double GapTo(const Point2& point, const Pose2& local_from_body, double limit_m) const;
  double GapAt(const Pose2& local_from_body, double limit_m) const;

  // What would be left if the body turned a full circle at `position`.
  double GapToTurnAt(const Point2& position) const;

  std::span<const Point2> obstacles() const { return obstacles_; }

 private:
  const Footprint* footprint_;
  double radius_m_;
  std::vector<Point2> obstacles_;
};

}  // namespace covey
