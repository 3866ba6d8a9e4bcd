// A robot that speaks ROS 2, with the simulator for its body, in real time.
#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>
#include <thread>

#include "sim/simulator.h"
#include "tests/ros2/stand_in/messages.h"
#include "tests/ros2/stand_in/node.h"

namespace covey::stand_in {

struct RobotOptions {
  int domain = 0;
  std::string ros_namespace;  // Such as /robot1. Its transforms are in there too.
  Pose2 world_from_start{1, 1, 0};
  bool stamped_commands = false;
  bool has_camera = false;
  bool publishes_mounts = true;
  double clock_offset_s = 0;
};

struct RobotState {
  Pose2 world_from_body;
  Pose2 odom_from_body;
  Twist2 velocity;
  int collisions = 0;
  std::optional<Twist2> last_command;  // However old.
  Header last_command_header;          // Of a TwistStamped.
  int commanders_seen = 0;             // Publishers of cmd_vel.

  bool IsToldToStand() const { return last_command && last_command->vx == 0 && last_command->wz == 0; }
};

// A turtlebot, but for its lidar, which faces backwards and is off centre. Only /tf_static says so. It publishes scan,
// odom, tf, imu, battery_state and fix, and camera/points if it has a camera. It follows cmd_vel for half a second.
class Robot {
 public:
  static constexpr double kCharge = 0.8;
  static Pose2 BodyFromLidar() { return {-0.1, 0.05, kPi}; }

  Robot(const World& world, const RobotOptions& options);

  RobotState state() const;
  void SetLidarWorks(bool works) { lidar_works_ = works; }
  // Scans are then stamped so long before they are sent.
  void SetScanAge(double age_s) { scan_age_s_ = age_s; }

 private:
  std::string Topic(const std::string& name) const { return options_.ros_namespace + "/" + name; }
  void Run(const std::stop_token& stop);
  void Report(const SensorFrame& frame);
  DriveCommand Listen();

  const RobotOptions options_;
  Simulator simulator_;
  Node node_;
  std::chrono::steady_clock::time_point commanded_at_;
  std::atomic<bool> lidar_works_ = true;
  std::atomic<double> scan_age_s_ = 0;
  mutable std::mutex mutex_;  // Guards `state_`.
  RobotState state_;
  std::jthread thread_;
};

}  // namespace covey::stand_in
