#include "shared/matching/free_space.h"

#include <algorithm>

namespace covey {
namespace {

// The beam, as a real number, that points at `point` in the sensor's frame.
double BeamTowards(const PackedScan& scan, const Point2& point) {
  const double sweep = std::copysign(1.0, scan.angle_increment) * (Bearing(point) - scan.angle_min);
  return (sweep - 2 * kPi * std::floor(sweep / (2 * kPi))) / std::abs(scan.angle_increment);
}

// Takes a point from the sensor's frame at the first beam to its frame when a beam passed that way.
Point2 AsSwept(const PackedScan& scan, const Point2& point) {
  if (scan.sweep_motion.AsVector().isZero()) return point;
  Point2 swept = point;
  for (int round = 0; round < 2; ++round) {
    const double share = std::fmin(BeamTowards(scan, swept) / static_cast<double>(scan.ranges.size()), 1);
    swept =
        (Interpolate({}, scan.sweep_motion, share) * scan.body_from_sensor).Inverse() * (scan.body_from_sensor * point);
  }
  return swept;
}

bool SeesThrough(const PackedScan& scan, const Point2& point) {
  constexpr double kBeyondM = 0.3;
  constexpr double kSilenceBelievedM = 5;  // Glass and dark surfaces return nothing too.
  const double beam = BeamTowards(scan, point);
  if (!(beam >= 1 && beam < static_cast<double>(scan.ranges.size()) - 2)) return false;
  const double needed_m = point.norm() + kBeyondM;
  return std::ranges::all_of(std::span(scan.ranges).subspan(static_cast<size_t>(beam) - 1, 4), [&](uint16_t range) {
    return needed_m < (range == PackedScan::kClear ? std::min(kSilenceBelievedM, scan.range_max_m)
                                                   : range * PackedScan::kRangeUnitM);
  });
}

}  // namespace

bool FreeSpace::Holds(const SurfacePoint& point) const {
  constexpr double kFarthestM = 12;
  constexpr double kLeastIncidence = 0.3;  // A beam that grazes a wall proves nothing.
  return std::ranges::any_of(sweeps_, [&](const Sweep& sweep) {
    const Point2 position = sweep.sensor_from_space * point.position.cast<double>();
    const double range_m = position.norm();
    const double facing = sweep.sensor_from_space.Rotate(point.normal.cast<double>()).dot(position);
    return range_m < kFarthestM && std::abs(facing) > kLeastIncidence * range_m &&
           SeesThrough(*sweep.scan, AsSwept(*sweep.scan, position));
  });
}

}  // namespace covey
