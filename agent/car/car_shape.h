// A car as its planners see it. Every pose in this folder is that of the middle of the rear axle.
#pragma once

#include <span>

#include "shared/config/robot_profile.h"

namespace covey {

// Distances in planning are shares of the car's length, so that a toy and a lorry drive alike.
struct CarShape {
  // `profile` is as it was read, or about its axle if `centre` is of no concern.
  explicit CarShape(const RobotProfile& profile);

  double length_m() const { return high.x() - low.x(); }
  // The side of a cell of the grids that it plans on.
  double cell_m() const { return length_m() / 23; }

  // From the outline at `pose` to the nearest of `points`, or `limit_m` if that is less. Negative inside it.
  double GapTo(std::span<const Point2> points, const Pose2& pose, double limit_m) const;

  Footprint footprint;
  Point2 low;  // The corners of a box round the footprint.
  Point2 high;
  Point2 centre;         // The origin of the profile's body frame, which goals are for.
  double turn_radius_m;  // Of the tightest turn that is planned. It leaves some steering to correct errors with.
  bool can_reverse;
};

}  // namespace covey
