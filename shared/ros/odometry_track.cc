#include "shared/ros/odometry_track.h"

#include <algorithm>
#include <cmath>

#include "shared/rpc/limits.h"

namespace covey {
namespace {

constexpr double kHistoryS = 30;
constexpr size_t kMostSamples = 30'000;
constexpr double kFurthestGuessS = 0.25;

bool IsMotion(const Twist2& velocity) {
  const double speed = std::hypot(velocity.vx, velocity.vy, velocity.wz);
  return std::isfinite(velocity.vx + velocity.vy + velocity.wz) && speed > 0 && speed <= kMaxSpeed;
}

Twist2 VelocityBetween(const OdometrySample& from, const OdometrySample& to) {
  if (from.odom_from_body.AsVector() == to.odom_from_body.AsVector()) return {};
  const Pose2 step = from.odom_from_body.Inverse() * to.odom_from_body;
  const double seconds = to.stamp_s - from.stamp_s;
  const Point2 chord = Pose2(0, 0, step.yaw() / 2).Unrotate(step.position());
  const Twist2 velocity{chord.x() / seconds, chord.y() / seconds, step.yaw() / seconds};
  return IsMotion(velocity) ? velocity : Twist2{};
}

}  // namespace

void OdometryTrack::Add(OdometrySample sample) {
  if (!empty() && sample.stamp_s < newest().stamp_s - kStampJumpS) Clear();
  if (!IsMotion(sample.velocity)) sample.velocity = VelocityOf(sample);
  const auto place = std::ranges::lower_bound(samples_, sample.stamp_s, {}, &OdometrySample::stamp_s);
  if (place != samples_.end() && place->stamp_s == sample.stamp_s) {
    *place = sample;
  } else {
    samples_.insert(place, sample);
  }
  while (samples_.size() > kMostSamples ||
         (samples_.size() > 2 && samples_[2].stamp_s < newest().stamp_s - kHistoryS)) {
    samples_.pop_front();
  }
}

Twist2 OdometryTrack::VelocityOf(const OdometrySample& sample) const {
  constexpr double kLeastSpanS = 0.08;  // Over less, the stamps' jitter shows.
  auto before = std::ranges::upper_bound(samples_, sample.stamp_s - kLeastSpanS, {}, &OdometrySample::stamp_s);
  if (before == samples_.begin()) return {};
  --before;
  return VelocityBetween(*before, sample);
}

std::optional<Twist2> OdometryTrack::MeanVelocity(double stamp_s, double seconds) const {
  constexpr double kLeastSweepS = 0.05;
  const std::optional<OdometrySample> from = At(std::min(stamp_s, stamp_s + seconds));
  const std::optional<OdometrySample> to = At(std::max(stamp_s, stamp_s + seconds));
  return from && to && std::abs(seconds) >= kLeastSweepS ? std::optional(VelocityBetween(*from, *to)) : std::nullopt;
}

std::optional<OdometrySample> OdometryTrack::At(double stamp_s) const {
  if (empty()) return std::nullopt;
  const auto after = std::ranges::upper_bound(samples_, stamp_s, {}, &OdometrySample::stamp_s);
  OdometrySample sample = after == samples_.begin() ? *after : after[-1];
  const double beyond_s = stamp_s - sample.stamp_s;
  if (after == samples_.begin() || after == samples_.end()) {
    if (std::abs(beyond_s) > kFurthestGuessS) return std::nullopt;
    sample.odom_from_body = sample.odom_from_body * Integrate(sample.velocity, beyond_s);
    if (sample.odom_from_body.position().norm() > kMaxOdometryM) return std::nullopt;
  } else {
    const double share = beyond_s / (after->stamp_s - sample.stamp_s);
    const Twist2 from = sample.velocity;
    const Twist2& to = after->velocity;
    sample.odom_from_body = Interpolate(sample.odom_from_body, after->odom_from_body, share);
    sample.velocity = {std::lerp(from.vx, to.vx, share), std::lerp(from.vy, to.vy, share),
                       std::lerp(from.wz, to.wz, share)};
  }
  sample.stamp_s = stamp_s;
  return sample;
}

}  // namespace covey
