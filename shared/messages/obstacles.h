// What a robot has found in its way that a lidar's map does not show.
#pragma once

#include <vector>

#include "shared/geometry/polygon.h"

namespace covey {

// A thing's shadow on the floor, or a hole in it.
struct Obstacle {
  Polygon outline;
  double headroom_m = 0;  // A robot that is lower than this fits underneath.
};

// First `clear` voids whatever earlier reports put there, and then `obstacles` are added.
struct ObstacleReport {
  std::vector<Obstacle> obstacles;
  std::vector<Polygon> clear;  // Floor that is seen to have nothing on it, up to the robot's height.

  bool empty() const { return obstacles.empty() && clear.empty(); }
};

}  // namespace covey
