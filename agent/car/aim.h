// The server's route is for a disc, and may cross floor that nobody has seen. This picks a place on it, or beside it,
// that a car can plan to.
#pragma once

#include <optional>
#include <span>

#include "agent/car/car_map.h"
#include "agent/car/target.h"
#include "agent/control/pilot.h"

namespace covey {

struct Aim {
  CarTarget target;
  bool is_goal = false;                          // Otherwise it is on the way, and the car passes it forwards.
  GoalFailure obstruction = GoalFailure::kNone;  // Why there is no target.
};

// How far along the route a car plans.
double HorizonFor(const CarShape& car);

// The goal, if it is within the horizon of `progress_m`. Otherwise the farthest place by `route` that can be reached,
// for choice on floor that has been seen. `route` must have two corners or more.
Aim ChooseAim(const CarMap& map, const Pose2& pose, const Goal& goal, std::span<const Point2> route, double progress_m,
              const GoalTolerance& tolerance);

}  // namespace covey
