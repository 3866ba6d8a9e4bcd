// The last word on every command.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "agent/control/motion.h"
#include "agent/sensing/surroundings.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

struct SafetyOptions {
  double margin_m = 0.02;
  double headway_s = 0.08;
  double robot_margin_m = 0.04;
  double sensor_timeout_s = 0.5;

  void Declare(const OptionTable& table);
};

// A command passes if the robot can follow it for one period, then brake, and keep its margin from every obstacle. The
// margin grows with its speed. Near another robot it must also stop on floor that is nearer to itself than to the
// other. Two robots that both obey this never claim the same floor, whatever each is about to do.
class SafetyGate {
 public:
  SafetyGate(const SafetyOptions& options, RobotProfile profile);

  void set_speed_limit(double limit_mps) { speed_limit_mps_ = limit_mps; }

  // Notes which lidars have spoken, and what is pressed. `cameras_heard_s` is when the quietest camera last spoke, for
  // a robot that relies on any.
  void Watch(const SensorFrame& frame, std::optional<double> cameras_heard_s = std::nullopt);
  Halt halt() const { return halt_; }

  // As much of `command` as is safe. After a bump or at a cliff, that is only a creep away from it, and for any other
  // halt it is nothing.
  Twist2 Limit(const Twist2& command, const Motion& motion, const Surroundings& surroundings) const;

 private:
  Twist2 Allowed(const Twist2& command) const;
  bool LeavesTouches(const Twist2& velocity) const;
  std::vector<Pose2> PathToStop(const Twist2& command, const Motion& motion) const;

  // By how much the floor along `path` is nearer to the body, where it is now, than to other robots; at the least.
  double LeadOver(std::span<const Point2> on_robots, const Pose2& local_from_body, std::span<const Pose2> path) const;

  SafetyOptions options_;
  RobotProfile profile_;
  std::vector<Point2> outline_;
  double speed_limit_mps_ = std::numeric_limits<double>::infinity();
  std::vector<double> heard_s_;  // For each lidar.
  std::vector<Point2> touches_;
  Halt halt_ = Halt::kSensorSilent;
};

}  // namespace covey
