// How the body answers a command: late, and within its limits.
#pragma once

#include "shared/config/robot_profile.h"
#include "shared/geometry/pose2.h"

namespace covey {

struct BodyState {
  Pose2 local_from_body;
  Twist2 velocity;
  double steering_angle = 0;  // A car's.
};

// The robot at one frame.
struct Motion {
  BodyState now;
  BodyState at_reply;   // When the wheels begin to follow the reply to this frame.
  double period_s = 0;  // For which they will follow it.
};

// The velocity nearest to `command` that can be reached from `velocity` in `seconds`.
Twist2 Accelerate(const Twist2& velocity, const Twist2& command, double seconds, const DriveLimits& limits);

// `state`, after following `command` for a short time.
BodyState Advance(const BodyState& state, const Twist2& command, double seconds, const DriveLimits& limits);

// The turn rate that covers `angle` soon and does not overshoot it.
double TurnRateFor(double angle, const DriveLimits& limits);

// The speed from which the robot stops gently within `metres`.
double SpeedToStopIn(double metres, const DriveLimits& limits);

}  // namespace covey
