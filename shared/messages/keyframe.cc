#include "shared/messages/keyframe.h"

#include <algorithm>

namespace covey {

PackedScan Pack(const Scan& scan, const Twist2& velocity) {
  constexpr double kLongestM = (PackedScan::kClear - 1) * PackedScan::kRangeUnitM;
  const size_t beams = scan.ranges_m.size();
  const double sweep_s = beams == 0 ? 0 : scan.time_increment_s * static_cast<double>(beams - 1);
  PackedScan packed{.body_from_sensor = scan.body_from_sensor,
                    .angle_min = scan.BeamAngle(0),
                    .angle_increment = scan.upside_down ? -scan.angle_increment : scan.angle_increment,
                    .range_max_m = std::min(scan.range_max_m, kLongestM),
                    .sweep_motion = Integrate(velocity, sweep_s),
                    .ranges = std::vector<uint16_t>(beams, PackedScan::kNoData)};
  for (size_t beam = 0; beam < beams; ++beam) {
    if (scan.IsClear(beam) || scan.ranges_m[beam] > kLongestM) {
      packed.ranges[beam] = PackedScan::kClear;
    } else if (scan.IsReturn(beam)) {
      packed.ranges[beam] = static_cast<uint16_t>(std::lrint(scan.ranges_m[beam] / PackedScan::kRangeUnitM));
    }
  }
  return packed;
}

std::vector<Beam> Unpack(const PackedScan& scan) {
  const int count = static_cast<int>(scan.ranges.size());
  const double per_beam = 1.0 / std::max(1, count - 1);
  const Point2& first_origin = scan.body_from_sensor.position();
  const Point2 origin_step = (scan.sweep_motion * first_origin - first_origin) * per_beam;
  const Pose2 turn(0, 0, scan.angle_increment + scan.sweep_motion.yaw() * per_beam);
  Point2 direction = UnitVector(scan.body_from_sensor.yaw() + scan.angle_min);
  std::vector<Beam> beams;
  beams.reserve(count);
  for (int index = 0; index < count; ++index, direction = turn.Rotate(direction)) {
    if (scan.ranges[index] == PackedScan::kNoData) continue;
    const bool hit = scan.IsReturn(index);
    const double range_m = hit ? scan.ranges[index] * PackedScan::kRangeUnitM : scan.range_max_m;
    beams.push_back({(first_origin + origin_step * index).cast<float>(), direction.cast<float>(),
                     static_cast<float>(range_m), hit, index});
  }
  return beams;
}

}  // namespace covey
