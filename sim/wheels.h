// How a differential or omnidirectional drive follows commands, and what any drive's encoders make of the motion.
#pragma once

#include <deque>
#include <random>

#include "shared/config/robot_profile.h"
#include "shared/geometry/pose2.h"
#include "sim/simulator_options.h"

namespace covey {

class Wheels {
 public:
  static constexpr double kTickS = 0.01;

  explicit Wheels(const DriveLimits& limits);

  // Runs for one tick with `command` on its way to the motors, and returns the mean velocity over the tick.
  Twist2 Tick(const Twist2& command);
  // Stops dead.
  void Stall() { velocity_ = {}; }

  const Twist2& velocity() const { return velocity_; }

 private:
  DriveLimits limits_;
  std::deque<Twist2> delayed_;  // A command for each tick of the delay, oldest first.
  Twist2 velocity_;
};

class Odometer {
 public:
  // Draws the biases. The encoders are on an axle `axle_x_m` ahead of the body frame.
  Odometer(const OdometryNoiseOptions& noise, std::mt19937_64& random, double axle_x_m = 0);

  // The axle truly held `velocity` for `seconds`.
  void Add(const Twist2& velocity, double seconds, std::mt19937_64& random);
  // The velocity of the body, as it is measured when the axle's is `velocity`.
  Twist2 Measure(const Twist2& velocity) const;

  const Pose2& odom_from_body() const { return odom_from_body_; }

 private:
  OdometryNoiseOptions noise_;
  double distance_scale_;
  double turn_scale_;
  double axle_x_m_;
  Pose2 odom_from_body_;
};

}  // namespace covey
