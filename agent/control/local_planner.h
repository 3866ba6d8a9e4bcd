// What every local planner is asked. Its answer is a velocity, which the safety gate may still reduce.
#pragma once

#include <span>

#include "agent/control/motion.h"
#include "agent/planning/narrows.h"

namespace covey {

// All in the local frame.
struct LocalProblem {
  Motion motion;
  std::span<const Point2> path;  // Straight legs, from near the robot to where it must be able to stop. Never empty.
  std::span<const Point2> obstacles;
  double margin_m = 0;  // The gate will not let the body nearer than this to an obstacle.
  std::span<const Narrow> narrows;
};

}  // namespace covey
