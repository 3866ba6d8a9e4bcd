#include "agent/sensing/scan_geometry.h"

#include <cmath>
#include <limits>

namespace covey {

double RangeOf(const Scan& scan, size_t beam) {
  if (scan.IsReturn(beam)) return scan.ranges_m[beam];
  if (scan.IsClear(beam)) return std::numeric_limits<double>::infinity();
  const bool too_near = std::isinf(scan.ranges_m[beam]);
  return too_near ? scan.range_min_m : std::numeric_limits<double>::quiet_NaN();
}

bool IsInSector(const Scan& scan, const Point2& point) {
  if (scan.ranges_m.empty()) return false;
  const double half_fov = (scan.BeamAngle(scan.ranges_m.size() - 1) - scan.BeamAngle(0)) / 2;
  return std::abs(WrapAngle(Bearing(point) - scan.BeamAngle(0) - half_fov)) <= std::abs(half_fov);
}

bool SeesPast(const Scan& scan, const Point2& point, double beyond_m) {
  const double step = scan.BeamAngle(1) - scan.BeamAngle(0);
  const double turns = (Bearing(point) - scan.BeamAngle(0)) / std::copysign(2 * kPi, step);
  const double index = (turns - std::floor(turns)) * 2 * kPi / std::abs(step);
  const size_t beams = scan.ranges_m.size();
  const bool is_full_circle = std::abs(step) * (static_cast<double>(beams) + 0.5) > 2 * kPi;
  if (!(index < static_cast<double>(beams) - (is_full_circle ? 0 : 1))) return false;
  const auto beam = static_cast<size_t>(index);
  const double range_m = point.norm();
  return range_m >= scan.range_min_m && range_m <= scan.range_max_m && RangeOf(scan, beam) > range_m + beyond_m &&
         RangeOf(scan, (beam + 1) % beams) > range_m + beyond_m;
}

}  // namespace covey
