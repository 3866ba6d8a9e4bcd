// What is around the robot, in its local frame.
#pragma once

#include <span>

#include "agent/sensing/neighbours.h"

namespace covey {

struct Surroundings {
  std::span<const Point2> obstacles;    // The bodies of `robots` among them.
  std::span<const NearbyRobot> robots;  // Those that the server names, and whatever else has been seen to move.
};

}  // namespace covey
