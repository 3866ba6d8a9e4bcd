#include "sim/wheels.h"

#include <algorithm>

#include "shared/config/ackermann.h"

namespace covey {
namespace {

double Approach(double from, double to, double step) { return std::clamp(to, from - step, from + step); }

Point2 Approach(const Point2& from, const Point2& to, double step) {
  return (to - from).norm() <= step ? to : Point2(from + (to - from).normalized() * step);
}

double DrawScale(double min_bias, double max_bias, std::mt19937_64& random) {
  const double bias = std::lerp(min_bias, max_bias, std::uniform_real_distribution<double>()(random));
  return std::bernoulli_distribution()(random) ? 1 + bias : 1 - bias;
}

}  // namespace

Wheels::Wheels(const DriveLimits& limits) : limits_(limits), delayed_(std::lround(limits.command_delay_s / kTickS)) {}

Twist2 Wheels::Tick(const Twist2& command) {
  const bool is_finite = std::isfinite(command.vx) && std::isfinite(command.vy) && std::isfinite(command.wz);
  delayed_.push_back(is_finite ? command : Twist2{});
  const Twist2 target = delayed_.front();
  delayed_.pop_front();

  const Twist2 before = velocity_;
  const double most_mps = limits_.max_acceleration_mps2 * kTickS;
  if (limits_.type == DriveType::kOmnidirectional) {
    const Point2 wanted = Approach(Point2::Zero(), Point2(target.vx, target.vy), limits_.max_speed_mps);
    const Point2 reached = Approach(Point2(before.vx, before.vy), wanted, most_mps);
    velocity_.vx = reached.x();
    velocity_.vy = reached.y();
  } else {
    const double vx = std::clamp(target.vx, -limits_.max_reverse_speed_mps, limits_.max_speed_mps);
    velocity_.vx = Approach(before.vx, vx, most_mps);
  }
  const double wz = std::clamp(target.wz, -limits_.max_turn_rate_rps, limits_.max_turn_rate_rps);
  velocity_.wz = Approach(before.wz, wz, limits_.max_turn_acceleration_rps2 * kTickS);
  return {(before.vx + velocity_.vx) / 2, (before.vy + velocity_.vy) / 2, (before.wz + velocity_.wz) / 2};
}

Odometer::Odometer(const OdometryNoiseOptions& noise, std::mt19937_64& random, double axle_x_m)
    : noise_(noise),
      distance_scale_(DrawScale(noise.min_distance_bias, noise.max_distance_bias, random)),
      turn_scale_(DrawScale(noise.min_turn_bias, noise.max_turn_bias, random)),
      axle_x_m_(axle_x_m) {}

Twist2 Odometer::Measure(const Twist2& velocity) const {
  return TwistAhead({velocity.vx * distance_scale_, velocity.vy * distance_scale_, velocity.wz * turn_scale_},
                    -axle_x_m_);
}

void Odometer::Add(const Twist2& velocity, double seconds, std::mt19937_64& random) {
  // A random walk: the variance grows in proportion to the motion, so a robot at rest stays put.
  const double root_metres = std::sqrt(std::hypot(velocity.vx, velocity.vy) * seconds);
  const double root_radians = std::sqrt(std::abs(velocity.wz) * seconds);
  const double turn_sigma = std::hypot(noise_.turn_noise_rad * root_radians, noise_.drift_noise_rad * root_metres);
  std::normal_distribution<double> normal;
  Twist2 measured = Measure(velocity);
  measured.vx += normal(random) * noise_.distance_noise_m * root_metres / seconds;
  measured.wz += normal(random) * turn_sigma / seconds;
  if (velocity.vy != 0) measured.vy += normal(random) * noise_.distance_noise_m * root_metres / seconds;
  odom_from_body_ = odom_from_body_ * Integrate(measured, seconds);
}

}  // namespace covey
