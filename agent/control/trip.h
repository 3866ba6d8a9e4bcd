// The pilot of a robot that can turn on the spot.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "agent/control/local_planner.h"
#include "agent/control/pilot.h"
#include "agent/control/recovery.h"
#include "agent/planning/route_repair.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Mends the route, has a local planner follow it, and climbs the recovery ladder when that gets nowhere.
class Trip final : public Pilot {
 public:
  Trip(const GoalTolerance& tolerance, const PlanningOptions& planning, const RecoveryOptions& recovery,
       RobotProfile profile, std::unique_ptr<LocalPlanner> local_planner, const Situation& at_start);

  Steering Steer(const Goal& goal, const Situation& situation) override;

 private:
  // A remedy under way: a turn on the spot to `yaw`, or with none, backing up.
  struct Manoeuvre {
    std::optional<double> yaw;
    double until_s = 0;
  };

  void Follow(std::vector<Point2> route, const Point2& position);
  void Plan(const Goal& goal, const Situation& situation, std::span<const Point2> berths);
  void TurnToLook(const Situation& situation);
  Steering Recover(Remedy remedy, const Situation& situation);
  Steering Arrive(const Goal& goal, const Motion& motion, bool stalled) const;
  Twist2 TurnTo(double yaw, const Motion& motion) const;

  GoalTolerance tolerance_;
  PlanningOptions planning_;
  RobotProfile profile_;
  std::unique_ptr<LocalPlanner> local_planner_;
  RecoveryLadder ladder_;
  Point2 start_;

  std::vector<Point2> route_;
  double progress_m_ = 0;  // Along it.
  double gained_m_ = 0;    // Along it and those before it.
  Path path_;
  std::optional<double> goal_covered_s_;  // Since when.
  std::optional<Point2> look_at_;
  std::optional<Point2> looked_from_;
  std::optional<double> planned_s_;
  Manoeuvre manoeuvre_;
  bool forgot_everything_ = false;  // In this climb of the ladder.
  bool arrived_ = false;            // Only the turn to the goal's yaw is left.
};

}  // namespace covey
