// What every local planner is asked. Its answer is a velocity, which the safety gate may still reduce.
#pragma once

#include <limits>
#include <optional>
#include <span>

#include "agent/control/motion.h"
#include "agent/planning/narrows.h"
#include "agent/sensing/neighbours.h"

namespace covey {

// All in the local frame. The body frame here is at the point that the robot turns about, which for a car is the
// middle of its rear axle.
struct LocalProblem {
  Motion motion;
  std::span<const Point2> path;  // Straight legs, from near the robot to where it must be able to stop. Never empty.
  std::span<const Point2> obstacles;
  double margin_m = 0;  // The gate will not let the body nearer than this to an obstacle.
  std::span<const Narrow> narrows;
  std::span<const NearbyRobot> movers;  // Robots and people. Where they are now is among `obstacles` too.
  double speed_limit_mps = std::numeric_limits<double>::infinity();
  // For a car: its path can be driven as it is, in this gear, and ends at the next change of gear or before.
  bool in_reverse = false;
  std::optional<double> end_yaw;  // The way to face at the end of the path, if it matters.
  // Floor ahead that the camera has yet to see. A robot that can slide faces it, and otherwise faces along its path.
  std::optional<Point2> look_at;
  double headway_s = 0;  // The gate's margin grows by what the robot drives in this time.
};

class LocalPlanner {
 public:
  virtual ~LocalPlanner() = default;

  // Called for every frame while the robot is under way.
  virtual Twist2 Steer(const LocalProblem& problem) = 0;
};

}  // namespace covey
