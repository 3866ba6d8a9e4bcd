#include "sim/lidar.h"

#include <algorithm>
#include <limits>

namespace covey {

Lidar::Lidar(const LidarProfile& profile, const LidarNoiseOptions& noise) : height_m_(profile.height_m), noise_(noise) {
  // All the way round, the last beam would repeat the first.
  const int gaps = profile.fov > 2 * kPi - 1e-9 ? profile.beams : profile.beams - 1;
  blank_ = {.body_from_sensor = profile.body_from_sensor,
            .upside_down = profile.upside_down,
            .angle_min = -profile.fov / 2,
            .angle_increment = profile.fov / gaps,
            .range_min_m = profile.range_min_m,
            .range_max_m = profile.range_max_m};
  for (int beam = 0; beam < profile.beams; ++beam) directions_.push_back(UnitVector(blank_.BeamAngle(beam)));
}

Scan Lidar::Sweep(const Pose2& world_from_body, const Walls& walls, std::span<const Outline* const> things,
                  std::mt19937_64& random) const {
  const Pose2 world_from_sensor = world_from_body * blank_.body_from_sensor;
  std::vector<double> ranges_m(directions_.size());
  std::ranges::transform(directions_, ranges_m.begin(), [&](const Point2& direction) {
    return walls.RangeAlong(world_from_sensor.position(), world_from_sensor.Rotate(direction), blank_.range_max_m);
  });
  for (const Outline* thing : things) Shade(*thing, world_from_sensor, ranges_m);

  using Limits = std::numeric_limits<float>;
  std::normal_distribution<double> normal;
  std::bernoulli_distribution drops_out(noise_.dropout_rate);
  Scan scan = blank_;
  scan.ranges_m.resize(ranges_m.size());
  std::ranges::transform(ranges_m, scan.ranges_m.begin(), [&](double true_range_m) {
    if (drops_out(random)) return Limits::quiet_NaN();
    const double range_m = true_range_m + noise_.range_noise_m * normal(random);
    if (range_m > scan.range_max_m) return Limits::infinity();
    return range_m < scan.range_min_m ? -Limits::infinity() : static_cast<float>(range_m);
  });
  return scan;
}

void Lidar::Shade(const Outline& thing, const Pose2& world_from_sensor, std::span<double> ranges_m) const {
  const Point2 centre = world_from_sensor.Unrotate(thing.centre() - world_from_sensor.position());
  const double nearest_m = centre.norm() - thing.radius_m();
  if (nearest_m > blank_.range_max_m) return;
  const double half_width = nearest_m > 0 ? std::asin(thing.radius_m() / centre.norm()) : kPi;
  const double bearing = Bearing(centre) * (blank_.upside_down ? -1 : 1) - blank_.angle_min;
  // The beams that it may meet can straddle the start of the sweep.
  for (const double middle : {bearing - 2 * kPi, bearing, bearing + 2 * kPi}) {
    const int first = std::max(0, FloorToInt((middle - half_width) / blank_.angle_increment));
    const int last = FloorToInt((middle + half_width) / blank_.angle_increment);
    for (int beam = first; beam <= last && beam < std::ssize(ranges_m); ++beam) {
      if (ranges_m[beam] <= nearest_m) continue;
      const Point2 direction = world_from_sensor.Rotate(directions_[beam]);
      ranges_m[beam] = std::min(ranges_m[beam], thing.RangeAlong(world_from_sensor.position(), direction));
    }
  }
}

}  // namespace covey
