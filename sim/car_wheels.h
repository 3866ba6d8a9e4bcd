// A car's four wheels, each of which follows its own angle and speed through PID servos.
#pragma once

#include <array>
#include <deque>
#include <optional>

#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

// Drives a value towards a target through a motor that is only so strong.
class Servo {
 public:
  // Runs for one tick, in which the value changes by at most `max_rate` a second.
  void Tick(double target, double max_rate);
  void Stall() { *this = {}; }

  double value() const { return value_; }

 private:
  double value_ = 0;
  double rate_ = 0;
  double error_integral_ = 0;
};

class CarWheels {
 public:
  explicit CarWheels(const DriveLimits& limits);

  // Runs for one tick with `command` on its way to the servos, and returns the mean velocity of the rear axle over the
  // tick. A command with only a velocity is turned into one for the wheels; it never turns the car on the spot.
  Twist2 Tick(const DriveCommand& command);
  // Stops dead.
  void Stall();

  // Of the rear axle.
  Twist2 velocity() const;
  double steering_angle() const;

 private:
  DriveLimits limits_;
  std::deque<std::optional<CarCommand>> delayed_;  // For each tick of the delay, oldest first. None brakes.
  std::array<Servo, 2> angles_;                    // The rear wheels do not steer.
  std::array<Servo, 4> speeds_;
};

}  // namespace covey
