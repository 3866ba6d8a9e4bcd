#include "agent/control/motion.h"

#include <algorithm>
#include <cmath>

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

}  // namespace

Twist2 Accelerate(const Twist2& velocity, const Twist2& command, double seconds, const DriveLimits& limits) {
  return {.vx = Approach(velocity.vx, command.vx, limits.max_acceleration_mps2 * seconds),
          .wz = Approach(velocity.wz, command.wz, limits.max_turn_acceleration_rps2 * seconds)};
}

BodyState Advance(const BodyState& state, const Twist2& command, double seconds, const DriveLimits& limits) {
  const Twist2 velocity = Accelerate(state.velocity, command, seconds, limits);
  const double metres = (state.velocity.vx + velocity.vx) / 2 * seconds;
  const double turn = (state.velocity.wz + velocity.wz) / 2 * seconds;
  const Pose2& from = state.local_from_body;
  return {Pose2(from * Point2(metres, metres * turn / 2), from.yaw() + turn), velocity};
}

double TurnRateFor(double angle, const DriveLimits& limits) {
  const double rate = RateToStopIn(std::abs(angle), limits.max_turn_acceleration_rps2);
  return std::copysign(std::min(rate, limits.max_turn_rate_rps), angle);
}

double SpeedToStopIn(double metres, const DriveLimits& limits) {
  return RateToStopIn(metres, limits.max_acceleration_mps2);
}

}  // namespace covey
