// How the body answers a command: late, and within its limits. A car's pose and velocities are those of the middle of
// its rear axle (see axle_frame.h), and the ratio of a command's `wz` to its `vx` says how to steer.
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

// A car that is told a speed no greater than this, but not zero, stands and turns its wheels.
inline constexpr double kSteerOnlyMps = 1e-4;

// The steering angle that `command` asks of a car whose wheels are at `steering_angle`, where a stop leaves them.
double SteeringOf(const Twist2& command, double steering_angle, const CarGeometry& car);

// `command`, slowed along the same curve until the drive can hold it. What it cannot do at all is left out: moving
// sideways unless it is omnidirectional, and for a car, turning more tightly than it steers.
Twist2 WithinLimits(const Twist2& command, const DriveLimits& limits);

// The velocity nearest to `command` that can be reached from `velocity` in `seconds`. A car at rest is taken to have
// its wheels turned already; `Advance` knows where they are.
Twist2 Accelerate(const Twist2& velocity, const Twist2& command, double seconds, const DriveLimits& limits);

// `state`, after following `command` for a short time.
BodyState Advance(const BodyState& state, const Twist2& command, double seconds, const DriveLimits& limits);

// The turn rate that covers `angle` soon and does not overshoot it.
double TurnRateFor(double angle, const DriveLimits& limits);

// The speed from which the robot stops gently within `metres`.
double SpeedToStopIn(double metres, const DriveLimits& limits);

}  // namespace covey
