// Where a search for a car's path may end, and the curves that lead straight there.
#pragma once

#include <optional>
#include <vector>

#include "agent/car/car_shape.h"
#include "agent/car/reeds_shepp.h"

namespace covey {

struct CarTarget {
  Point2 position = Point2::Zero();  // Of the car's centre.
  std::optional<double> yaw;
  double tolerance_m = 0.1;
  double tolerance_rad = 0.05;

  bool Faces(double heading) const { return !yaw || std::abs(WrapAngle(heading - *yaw)) <= tolerance_rad; }
  bool IsMetAt(const Pose2& pose, const CarShape& car) const {
    return (pose * car.centre - position).norm() <= tolerance_m && Faces(pose.yaw());
  }
  // Whether the yaw says no more than that the car is to pass by forwards.
  bool IsPassedForwards() const { return yaw && tolerance_rad > 1; }
  // The pose that meets it exactly. There must be a yaw.
  Pose2 PoseFor(const CarShape& car) const { return Pose2(position, *yaw) * Pose2(-car.centre, 0); }
};

// Curves from `pose` that meet `target`, whatever is in the way.
std::vector<Curve> CurvesTo(const CarTarget& target, const Pose2& pose, const CarShape& car);

}  // namespace covey
