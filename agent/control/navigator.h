// Takes the robot to one goal after another, or says why it cannot.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "agent/control/dwa.h"
#include "agent/control/recovery.h"
#include "agent/control/safety_gate.h"
#include "agent/planning/route_repair.h"
#include "agent/sensing/blind_spots.h"
#include "agent/sensing/mover_tracker.h"
#include "agent/sensing/obstacle_memory.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/fleet.h"
#include "shared/messages/robot.h"

namespace covey {

struct NavigationOptions {
  double goal_tolerance_m = 0.1;
  double goal_tolerance_rad = 0.1;
  PlanningOptions planning;
  DwaOptions dwa;
  RecoveryOptions recovery;
  SafetyOptions safety;

  void Declare(const OptionTable& table);
};

struct GoalReport {
  uint64_t id = 0;
  GoalState state = GoalState::kNone;
  GoalFailure failure = GoalFailure::kNone;
};

class Navigator {
 public:
  Navigator(const NavigationOptions& options, const RobotProfile& profile);

  // `goal` is in the local frame. With none, or one that has ended, the robot stands and the step costs nothing.
  DriveCommand Drive(const SensorFrame& frame, const Pose2& local_from_body, const std::optional<Goal>& goal,
                     std::span<const NearbyRobot> neighbours);

  const GoalReport& report() const { return report_; }

 private:
  // A remedy under way: a turn on the spot to `yaw`, or with none, backing up.
  struct Manoeuvre {
    std::optional<double> yaw;
    double until_s = 0;
  };

  // What is kept while driving to one goal.
  struct Trip {
    RecoveryLadder ladder;
    Point2 start;
    double progress_m = 0;  // Along the route.
    Path path;
    std::optional<double> planned_s;
    Manoeuvre manoeuvre;
    bool arrived = false;  // Only the turn to the goal's yaw is left.
  };

  Motion MotionAt(const SensorFrame& frame, const Pose2& local_from_body) const;
  Twist2 Pursue(const Goal& goal, const Motion& motion, const Surroundings& surroundings);
  void Plan(const Goal& goal, const Point2& position, const Surroundings& surroundings);
  void Recover(Remedy remedy, const Goal& goal, const Pose2& local_from_body, const Surroundings& surroundings);
  Twist2 Arrive(const Goal& goal, const Motion& motion, bool stalled);
  Twist2 TurnTo(double yaw, const Motion& motion) const;

  NavigationOptions options_;
  RobotProfile profile_;
  ObstacleMemory memory_;
  SeenFloor seen_floor_;
  MoverTracker movers_;
  Dwa local_planner_;
  SafetyGate gate_;

  double time_s_ = 0;
  Twist2 last_command_;
  GoalReport report_;
  std::optional<Trip> trip_;
};

}  // namespace covey
