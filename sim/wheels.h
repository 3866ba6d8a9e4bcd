// A differential drive: how it follows commands, and what its encoders make of the motion.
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
  // Draws the biases.
  Odometer(const OdometryNoiseOptions& noise, std::mt19937_64& random);

  // The body truly held `velocity` for `seconds`.
  void Add(const Twist2& velocity, double seconds, std::mt19937_64& random);
  Twist2 Measure(const Twist2& velocity) const { return {velocity.vx * distance_scale_, 0, velocity.wz * turn_scale_}; }

  const Pose2& odom_from_body() const { return odom_from_body_; }

 private:
  OdometryNoiseOptions noise_;
  double distance_scale_;
  double turn_scale_;
  Pose2 odom_from_body_;
};

}  // namespace covey
