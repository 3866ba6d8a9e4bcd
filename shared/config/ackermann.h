// Ackermann geometry: every wheel of a car rolls about one point in line with its rear axle.
#pragma once

#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

// Of the path of the middle of the rear axle, in 1/m and positive to the left.
double CurvatureOf(double steering_angle, const CarGeometry& car);

// The steering angle within the car's limits that comes nearest to `curvature`.
double SteeringFor(double curvature, const CarGeometry& car);

// The velocity of the middle of the rear axle.
Twist2 CarTwist(double speed_mps, double steering_angle, const CarGeometry& car);

// Each wheel's angle and speed.
CarCommand CarCommandFor(double speed_mps, double steering_angle, const CarGeometry& car);

// The velocity of the point `x_m` ahead of the one that has `velocity`, on the same body.
inline Twist2 TwistAhead(const Twist2& velocity, double x_m) {
  return {velocity.vx, velocity.vy + velocity.wz * x_m, velocity.wz};
}

}  // namespace covey
