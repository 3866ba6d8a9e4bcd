// A body with corners fits where it cannot turn round. These find it a place where it can.
#pragma once

#include <optional>

#include "agent/control/clearance.h"
#include "agent/control/local_planner.h"
#include "shared/config/robot_profile.h"

namespace covey {

// What a manoeuvre must keep from obstacles: a little more than the gate asks, or failing that what the robot has.
double LeastGap(const Clearance& clearance, const LocalProblem& problem);

// Whether the robot can turn a full circle where it is. One that `was_cramped` asks for more, so that it does not
// dither.
bool HasRoomToTurn(const Clearance& clearance, const LocalProblem& problem, bool was_cramped);

// The velocity that starts the shortest arc, forwards for choice, to a place with such room. None if none is near.
std::optional<Twist2> DriveToRoomToTurn(const LocalProblem& problem, const RobotProfile& profile);

}  // namespace covey
