#include "agent/localization/gnss_start.h"

#include <algorithm>
#include <cmath>

namespace covey {

std::optional<Pose2> GnssStart::Add(const Sample& sample) {
  constexpr size_t kFewestFixes = 10;
  constexpr size_t kMostFixes = 600;
  constexpr double kSureYawRad = 0.04;
  constexpr double kOutlierSigmas = 5;
  samples_.push_back(sample);
  if (samples_.size() > kMostFixes) samples_.pop_front();
  if (samples_.size() < kFewestFixes) return std::nullopt;

  Point2 local_mean = Point2::Zero();
  Point2 map_mean = Point2::Zero();
  for (const Sample& one : samples_) {
    local_mean += one.in_local / static_cast<double>(samples_.size());
    map_mean += one.in_map / static_cast<double>(samples_.size());
  }
  Point2 by_path = Point2::Zero();
  Point2 by_compass = Point2::Zero();
  double spread_m2 = 0;
  for (const Sample& one : samples_) {
    const Point2 local = one.in_local - local_mean;
    const Point2 map = one.in_map - map_mean;
    by_path += Point2(local.dot(map), Cross(local, map));
    if (one.yaw) by_compass += UnitVector(*one.yaw);
    spread_m2 += local.squaredNorm();
  }
  const bool path_tells = std::sqrt(spread_m2) * kSureYawRad > sample.sigma_m;
  if (!path_tells && by_compass.isZero()) return std::nullopt;

  const Pose2 map_from_local = Pose2(map_mean, Bearing(path_tells ? by_path : by_compass)) * Pose2(-local_mean, 0);
  const auto is_outlier = [&](const Sample& one) {
    return (map_from_local * one.in_local - one.in_map).norm() > kOutlierSigmas * one.sigma_m;
  };
  if (std::ranges::none_of(samples_, is_outlier)) return map_from_local;
  samples_.clear();
  return std::nullopt;
}

}  // namespace covey
