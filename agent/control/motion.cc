#include "agent/control/motion.h"

#include <algorithm>
#include <cmath>

#include "shared/config/ackermann.h"

namespace covey {
namespace {

constexpr double kGentleShare = 0.8;  // Of the hardest braking.
constexpr double kSettlingS = 0.2;

double Approach(double value, double target, double most) { return std::clamp(target, value - most, value + most); }

// Solves distance = rate * kSettlingS + rate^2 / (2 * braking). The linear term keeps the last of the way from
// chattering.
double RateToStopIn(double distance, double hardest_braking) {
  const double braking = kGentleShare * hardest_braking;
  return braking * (std::sqrt(kSettlingS * kSettlingS + 2 * std::max(0.0, distance) / braking) - kSettlingS);
}

double SteeringAfter(double steering_angle, const Twist2& command, double seconds, const CarGeometry& car) {
  return Approach(steering_angle, SteeringOf(command, steering_angle, car), car.max_steering_rate_rps * seconds);
}

BodyState AdvanceCar(const BodyState& state, const Twist2& command, double seconds, const DriveLimits& limits) {
  const double speed_mps = Approach(state.velocity.vx, command.vx, limits.max_acceleration_mps2 * seconds);
  const double steering = SteeringAfter(state.steering_angle, command, seconds, limits.car);
  const Twist2 mean = CarTwist((state.velocity.vx + speed_mps) / 2, (state.steering_angle + steering) / 2, limits.car);
  const double metres = mean.vx * seconds;
  const double turn = mean.wz * seconds;
  const Pose2& from = state.local_from_body;
  return {Pose2(from * Point2(metres, metres * turn / 2), from.yaw() + turn), CarTwist(speed_mps, steering, limits.car),
          steering};
}

}  // namespace

double SteeringOf(const Twist2& command, double steering_angle, const CarGeometry& car) {
  return command.vx == 0 ? steering_angle : SteeringFor(command.wz / command.vx, car);
}

Twist2 WithinLimits(const Twist2& command, const DriveLimits& limits) {
  const bool is_omni = limits.type == DriveType::kOmnidirectional;
  Twist2 able{command.vx, is_omni ? command.vy : 0, command.wz};
  if (limits.type == DriveType::kAckermann) able = CarTwist(command.vx, SteeringOf(command, 0, limits.car), limits.car);
  const double top_mps = is_omni || able.vx >= 0 ? limits.max_speed_mps : limits.max_reverse_speed_mps;
  const double speed_mps = std::hypot(able.vx, able.vy);
  const double share = std::min(speed_mps > top_mps ? top_mps / speed_mps : 1,
                                limits.max_turn_rate_rps / std::max(limits.max_turn_rate_rps, std::abs(able.wz)));
  return {able.vx * share, able.vy * share, able.wz * share};
}

Twist2 Accelerate(const Twist2& velocity, const Twist2& command, double seconds, const DriveLimits& limits) {
  if (limits.type == DriveType::kAckermann) {
    const double steering = SteeringOf(velocity, SteeringOf(command, 0, limits.car), limits.car);
    return CarTwist(Approach(velocity.vx, command.vx, limits.max_acceleration_mps2 * seconds),
                    SteeringAfter(steering, command, seconds, limits.car), limits.car);
  }
  if (limits.type == DriveType::kOmnidirectional) {
    const double wz = Approach(velocity.wz, command.wz, limits.max_turn_acceleration_rps2 * seconds);
    const Point2 change(command.vx - velocity.vx, command.vy - velocity.vy);
    const double most_mps = limits.max_acceleration_mps2 * seconds;
    if (change.norm() <= most_mps) return {command.vx, command.vy, wz};
    const Point2 step = change.normalized() * most_mps;
    return {velocity.vx + step.x(), velocity.vy + step.y(), wz};
  }
  return {.vx = Approach(velocity.vx, command.vx, limits.max_acceleration_mps2 * seconds),
          .wz = Approach(velocity.wz, command.wz, limits.max_turn_acceleration_rps2 * seconds)};
}

BodyState Advance(const BodyState& state, const Twist2& command, double seconds, const DriveLimits& limits) {
  if (limits.type == DriveType::kAckermann) return AdvanceCar(state, command, seconds, limits);
  const Twist2 velocity = Accelerate(state.velocity, command, seconds, limits);
  const double metres = (state.velocity.vx + velocity.vx) / 2 * seconds;
  const double turn = (state.velocity.wz + velocity.wz) / 2 * seconds;
  const double aside_m =
      limits.type == DriveType::kOmnidirectional ? (state.velocity.vy + velocity.vy) / 2 * seconds : 0;
  const Pose2& from = state.local_from_body;
  return {Pose2(from * Point2(metres - aside_m * turn / 2, aside_m + metres * turn / 2), from.yaw() + turn), velocity};
}

double TurnRateFor(double angle, const DriveLimits& limits) {
  const double rate = RateToStopIn(std::abs(angle), limits.max_turn_acceleration_rps2);
  return std::copysign(std::min(rate, limits.max_turn_rate_rps), angle);
}

double SpeedToStopIn(double metres, const DriveLimits& limits) {
  return RateToStopIn(metres, limits.max_acceleration_mps2);
}

}  // namespace covey
