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

}  // namespace covey
