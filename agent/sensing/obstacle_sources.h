// The obstacle points round the robot, in its local frame, by where they come from.
#pragma once

#include <span>

#include "shared/geometry/pose2.h"

namespace covey {

struct ObstacleSources {
  std::span<const Point2> sharp;   // Lidar returns, and other robots.
  std::span<const Point2> coarse;  // The outlines of what cameras have seen, and what the robot has touched.
  std::span<const Point2> unseen;  // The edge of the floor that the cameras have not seen.
};

}  // namespace covey
