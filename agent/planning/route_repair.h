// Mends the next few metres of the server's route from what the robot sees. Longer ways round are for the server, which
// has the map.
#pragma once

#include <span>
#include <vector>

#include "agent/planning/costmap.h"
#include "agent/planning/narrows.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/fleet.h"

namespace covey {

struct PlanningOptions {
  double horizon_m = 3;
  double max_detour_m = 1.2;
  double period_s = 0.3;
  double errand_horizon_s = 3;
  double errand_detour_m = 3;

  void Declare(const OptionTable& table);
};

// How far ahead a robot plans for an errand, which is never less than `horizon_m`.
double FarthestHorizon(const PlanningOptions& options, const DriveLimits& drive);

struct Path {
  std::vector<Point2> corners;  // From the robot or beside it; never empty.
  std::vector<Narrow> narrows;
  bool ends_at_goal = false;  // Or as near to it as the robot fits.
  // Why the path stops short of both the goal and the horizon, if it does. It then leaves room in front of the cause.
  GoalFailure obstruction = GoalFailure::kNone;
};

// A path from `position` that rejoins `route` a horizon beyond `progress_m`. All is in the local frame.
Path RepairRoute(std::span<const Point2> route, double progress_m, const Point2& position,
                 const Surroundings& surroundings, const Footprint& footprint, const PlanningOptions& options);

// The same for an errand, whose route may have been drawn across floor that nobody had seen. It looks farther, holds
// the route less dear, and prefers the `last_path` to another that is hardly better.
Path PlanErrand(std::span<const Point2> route, double progress_m, const Point2& position,
                std::span<const Point2> last_path, const Surroundings& surroundings, const RobotProfile& profile,
                const PlanningOptions& options);

}  // namespace covey
