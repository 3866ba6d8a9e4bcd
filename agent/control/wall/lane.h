// The line that a wall follower drives: at a set offset from the wall, or midway between the wall and whatever faces it
// where there is less room than that. All is in the robot's frame, with the wall on the right.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

struct Lane {
  static constexpr double kStepM = 0.05;

  std::vector<Pose2> poses;     // A step apart, from abreast of the robot. There are at least two.
  Point2 wall;                  // The point of the wall that the first is measured from.
  bool is_narrow = false;       // Somewhere it passes through a gap that the robot only just fits.
  std::vector<Point2> contour;  // Of the wall.

  // By how much the robot is too far from the wall.
  double Error() const { return poses.front().Inverse().y(); }
  // The way that it leads on the whole over its first `length_m`, and the way that it leads there.
  double HeadingOver(double length_m) const;
  double HeadingAt(double along_m) const;
  // The greatest speed from which the robot can slow for every bend.
  double SpeedLimit(double turn_rate_rps, double braking_mps2) const;
};

struct LaneShape {
  double offset_m = 0;
  double room_m = 0;  // The radius of the disc that traced the contour.
  double length_m = 0;
};

// `contour` is the wall, from `TraceContour`; any other of `points` may face it.
Lane TraceLane(std::span<const Point2> contour, std::span<const Point2> points, const LaneShape& shape);

}  // namespace covey
