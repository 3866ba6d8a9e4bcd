// The last word on every command.
#pragma once

#include <span>
#include <vector>

#include "agent/control/motion.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

struct SafetyOptions {
  double margin_m = 0.02;
  double gap_share = 0.5;
  double sensor_timeout_s = 0.5;

  void Declare(const OptionTable& table);
};

// A command passes if the robot can follow it for one period, then brake, and use no more than its share of the gap to
// any obstacle. The other half is left for the obstacle, which may be a robot that obeys the same rule; so two robots
// do not touch even if neither knows what the other is.
class SafetyGate {
 public:
  SafetyGate(const SafetyOptions& options, RobotProfile profile);

  // Notes which lidars have spoken.
  void Watch(const SensorFrame& frame);

  // As much of `command` as is safe: nothing, if a lidar has fallen silent. `obstacles` are in the local frame.
  Twist2 Limit(const Twist2& command, const Motion& motion, std::span<const Point2> obstacles) const;

 private:
  std::vector<Pose2> PathToStop(const Twist2& command, const Motion& motion) const;

  SafetyOptions options_;
  RobotProfile profile_;
  double time_s_ = 0;
  std::vector<double> heard_s_;  // For each lidar.
};

}  // namespace covey
