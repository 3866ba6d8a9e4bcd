#include "sim/car_wheels.h"

#include <algorithm>
#include <cmath>

#include "shared/config/ackermann.h"
#include "sim/wheels.h"

namespace covey {
namespace {

constexpr double kServoProportionalPerS = 30;
constexpr double kServoIntegralPerS2 = 20;
constexpr double kServoDerivative = 0.1;
constexpr double kBrakeHoldsMps = 0.005;

std::optional<CarCommand> ForTheWheels(const DriveCommand& command, const CarGeometry& car) {
  const Twist2& velocity = command.velocity;
  if (!command.car && velocity.vx == 0) return std::nullopt;
  const CarCommand wheels =
      command.car ? *command.car : CarCommandFor(velocity.vx, SteeringFor(velocity.wz / velocity.vx, car), car);
  const auto is_finite = [](const WheelCommand& wheel) { return std::isfinite(wheel.angle + wheel.speed_mps); };
  return std::ranges::all_of(wheels.wheels, is_finite) ? std::optional(wheels) : std::nullopt;
}

}  // namespace

void Servo::Tick(double target, double max_rate) {
  const double error = target - value_;
  const double wanted =
      kServoProportionalPerS * error + kServoIntegralPerS2 * error_integral_ - kServoDerivative * rate_;
  rate_ = std::clamp(wanted, -max_rate, max_rate);
  error_integral_ = rate_ == wanted ? error_integral_ + error * Wheels::kTickS : 0;  // No wind-up.
  value_ += rate_ * Wheels::kTickS;
}

CarWheels::CarWheels(const DriveLimits& limits)
    : limits_(limits), delayed_(std::lround(limits.command_delay_s / Wheels::kTickS)) {}

Twist2 CarWheels::Tick(const DriveCommand& command) {
  const CarGeometry& car = limits_.car;
  const Twist2 before = velocity();
  const double steering = steering_angle();
  delayed_.push_back(ForTheWheels(command, car));
  const CarCommand target = delayed_.front().value_or(CarCommandFor(0, steering, car));
  delayed_.pop_front();

  // The profile's limits are those of the middle of each axle; a wheel's are in proportion to its part in the motion.
  constexpr double kNudge = 1e-4;
  const CarCommand share = CarCommandFor(1, steering, car);
  const CarCommand nudged = CarCommandFor(1, steering + kNudge, car);
  const CarCommand full_left = CarCommandFor(1, car.max_steering_angle, car);
  const CarCommand full_right = CarCommandFor(1, -car.max_steering_angle, car);
  for (size_t i = 0; i < angles_.size(); ++i) {
    angles_[i].Tick(std::clamp(target.wheels[i].angle, full_right.wheels[i].angle, full_left.wheels[i].angle),
                    car.max_steering_rate_rps * (nudged.wheels[i].angle - share.wheels[i].angle) / kNudge);
  }
  for (size_t i = 0; i < speeds_.size(); ++i) {
    const double part = share.wheels[i].speed_mps;
    const double speed_mps =
        std::clamp(target.wheels[i].speed_mps, -part * limits_.max_reverse_speed_mps, part * limits_.max_speed_mps);
    speeds_[i].Tick(speed_mps, part * limits_.max_acceleration_mps2);
    if (speed_mps == 0 && std::abs(speeds_[i].value()) < kBrakeHoldsMps) speeds_[i].Stall();
  }
  const Twist2 after = velocity();
  return {.vx = (before.vx + after.vx) / 2, .wz = (before.wz + after.wz) / 2};
}

void CarWheels::Stall() {
  for (Servo& speed : speeds_) speed.Stall();
}

// Wheels that disagree scrub, and the body takes the speed that fits them best.
Twist2 CarWheels::velocity() const {
  const double steering = steering_angle();
  const CarCommand share = CarCommandFor(1, steering, limits_.car);
  double sum_mps = 0;
  double weight = 0;
  for (size_t i = 0; i < speeds_.size(); ++i) {
    sum_mps += share.wheels[i].speed_mps * speeds_[i].value();
    weight += share.wheels[i].speed_mps * share.wheels[i].speed_mps;
  }
  return CarTwist(std::clamp(sum_mps / weight, -limits_.max_reverse_speed_mps, limits_.max_speed_mps), steering,
                  limits_.car);
}

// The mean of the curvatures that the two front wheels ask for.
double CarWheels::steering_angle() const {
  const CarGeometry& car = limits_.car;
  const auto curvature = [&](const Servo& angle, double y_m) {
    return std::sin(angle.value()) / (car.wheelbase_m * std::cos(angle.value()) + y_m * std::sin(angle.value()));
  };
  return SteeringFor((curvature(angles_[0], car.track_m / 2) + curvature(angles_[1], -car.track_m / 2)) / 2, car);
}

}  // namespace covey
