#include "sim/wheels.h"

#include <algorithm>

namespace covey {
namespace {

double Approach(double from, double to, double step) { return std::clamp(to, from - step, from + step); }

double DrawScale(double min_bias, double max_bias, std::mt19937_64& random) {
  const double bias = std::lerp(min_bias, max_bias, std::uniform_real_distribution<double>()(random));
  return std::bernoulli_distribution()(random) ? 1 + bias : 1 - bias;
}

}  // namespace

Wheels::Wheels(const DriveLimits& limits) : limits_(limits), delayed_(std::lround(limits.command_delay_s / kTickS)) {}

Twist2 Wheels::Tick(const Twist2& command) {
  const bool is_finite = std::isfinite(command.vx) && std::isfinite(command.vy) && std::isfinite(command.wz);
  delayed_.push_back(is_finite ? command : Twist2{});
  const double vx = std::clamp(delayed_.front().vx, -limits_.max_reverse_speed_mps, limits_.max_speed_mps);
  const double wz = std::clamp(delayed_.front().wz, -limits_.max_turn_rate_rps, limits_.max_turn_rate_rps);
  delayed_.pop_front();

  const Twist2 before = velocity_;
  velocity_.vx = Approach(before.vx, vx, limits_.max_acceleration_mps2 * kTickS);
  velocity_.wz = Approach(before.wz, wz, limits_.max_turn_acceleration_rps2 * kTickS);
  return {(before.vx + velocity_.vx) / 2, 0, (before.wz + velocity_.wz) / 2};
}

Odometer::Odometer(const OdometryNoiseOptions& noise, std::mt19937_64& random)
    : noise_(noise),
      distance_scale_(DrawScale(noise.min_distance_bias, noise.max_distance_bias, random)),
      turn_scale_(DrawScale(noise.min_turn_bias, noise.max_turn_bias, random)) {}

void Odometer::Add(const Twist2& velocity, double seconds, std::mt19937_64& random) {
  // A random walk: the variance grows in proportion to the motion, so a robot at rest stays put.
  const double root_metres = std::sqrt(std::abs(velocity.vx) * seconds);
  const double root_radians = std::sqrt(std::abs(velocity.wz) * seconds);
  const double turn_sigma = std::hypot(noise_.turn_noise_rad * root_radians, noise_.drift_noise_rad * root_metres);
  std::normal_distribution<double> normal;
  Twist2 measured = Measure(velocity);
  measured.vx += normal(random) * noise_.distance_noise_m * root_metres / seconds;
  measured.wz += normal(random) * turn_sigma / seconds;
  odom_from_body_ = odom_from_body_ * Integrate(measured, seconds);
}

}  // namespace covey
