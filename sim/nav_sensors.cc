#include "sim/nav_sensors.h"

#include <cmath>

namespace covey {
namespace {

constexpr double kFixPeriodS = 0.2;
constexpr double kGnssBiasMemoryS = 60;
constexpr double kCompassNoiseRad = 0.02;

double EitherSign(double size, std::mt19937_64& random) { return std::bernoulli_distribution()(random) ? size : -size; }

// Whether a fault that takes up the last `lasts_s` of every `period_s` is on.
bool IsInSpell(double time_s, double period_s, double lasts_s) {
  return std::fmod(time_s, period_s) >= period_s - lasts_s;
}

}  // namespace

Imu::Imu(const ImuNoiseOptions& noise, const GeoOrigin& origin, const std::mt19937_64& random)
    : noise_(noise),
      random_(random),
      gyro_bias_rps_(EitherSign(noise.gyro_bias_rps, random_)),
      heading_offset_(origin.yaw + EitherSign(noise.compass_bias_rad, random_)) {}

ImuReading Imu::Read(double time_s, const Pose2& world_from_body) {
  std::normal_distribution<double> normal;
  const double step_s = last_ ? time_s - last_->stamp_s : 0;
  const double rate_rps = step_s > 0 ? WrapAngle(world_from_body.yaw() - last_->pose.yaw()) / step_s : 0;
  last_ = {time_s, world_from_body};
  gyro_bias_rps_ += normal(random_) * noise_.gyro_drift_rps * std::sqrt(step_s);
  return {.turn_rate_rps = rate_rps + gyro_bias_rps_ + normal(random_) * noise_.gyro_noise_rps,
          .heading = WrapAngle(world_from_body.yaw() + heading_offset_ + normal(random_) * kCompassNoiseRad)};
}

std::optional<GnssFix> GnssReceiver::Read(double time_s, const Pose2& world_from_body) {
  if (fixed_s_ && time_s - *fixed_s_ < kFixPeriodS - 1e-6) return std::nullopt;
  const double kept = fixed_s_ ? std::exp((*fixed_s_ - time_s) / kGnssBiasMemoryS) : 0;
  fixed_s_ = time_s;
  bias_ = kept * bias_ + Draw(options_.bias_m * std::sqrt(1 - kept * kept));
  if (!IsInSpell(time_s, options_.jump_every_s, options_.jump_s)) {
    jump_.reset();
  } else if (!jump_) {
    jump_ = Draw(1).normalized() * options_.jump_m;
  }
  if (IsInSpell(time_s, options_.outage_every_s, options_.outage_s)) return std::nullopt;
  // A receiver does not know that it has jumped.
  const Point2 measured = world_from_body * antenna_ + bias_ + jump_.value_or(Point2::Zero()) + Draw(options_.noise_m);
  return GnssFix{options_.origin.OnEarth(measured), std::hypot(options_.noise_m, options_.bias_m)};
}

Point2 GnssReceiver::Draw(double sigma_m) {
  std::normal_distribution<double> normal;
  const double x = normal(random_);
  return Point2(x, normal(random_)) * sigma_m;
}

}  // namespace covey
