// Takes the robot to one goal after another, or says why it cannot.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "agent/navigation/options.h"
#include "agent/obstacles/options.h"
#include "agent/sensing/neighbours.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/fleet.h"
#include "shared/messages/robot.h"

namespace covey {

class ObstacleMap;

struct GoalReport {
  uint64_t id = 0;
  GoalState state = GoalState::kNone;
  GoalFailure failure = GoalFailure::kNone;
};

// What the robot is to do. With neither a goal nor a wall, or a goal that has ended, it stands.
struct Assignment {
  std::optional<Goal> goal;  // In the local frame.
  std::optional<WallTask> follow_wall;
  bool stopped = false;             // The robot stands, and its goal waits.
  std::vector<Point2> fences;       // Obstacles that no sensor shows, in the local frame.
  std::optional<Twist2> by_hand;    // In place of a goal or a wall. It passes through the safety gate like any command.
  double max_speed_mps = HUGE_VAL;  // For now, besides the configured limit.
};

class Navigator {
 public:
  Navigator(const NavigationOptions& options, const RobotProfile& profile, const ObstacleOptions& obstacles = {});
  Navigator(Navigator&& other) noexcept;
  Navigator& operator=(Navigator&& other) noexcept;
  ~Navigator();

  // What can change while the robot drives.
  void Configure(PlannerChoice planner, double max_speed_mps, const ObstacleOptions& obstacles);

  // Forgets what the cameras have seen and what the robot has touched.
  void ClearObstacles();

  // For every frame.
  DriveCommand Carry(const Assignment& assignment, const SensorFrame& frame, const Pose2& local_from_body,
                     std::span<const NearbyRobot> neighbours);

  // The same, for a goal alone.
  DriveCommand Drive(const SensorFrame& frame, const Pose2& local_from_body, const std::optional<Goal>& goal,
                     std::span<const NearbyRobot> neighbours) {
    return Carry({.goal = goal}, frame, local_from_body, neighbours);
  }

  const GoalReport& report() const;
  Halt halt() const;
  ObstacleMap& obstacle_map();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace covey
