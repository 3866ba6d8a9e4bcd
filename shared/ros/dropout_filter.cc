#include "shared/ros/dropout_filter.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace covey {
namespace {

constexpr double kWidestPinhole = Radians(3);
constexpr double kOpenSpace = Radians(90);
constexpr double kMostPinholes = 0.5;
constexpr int kScansRemembered = 100;

struct Gap {
  size_t begin = 0;
  size_t end = 0;
  double angle = 0;
};

std::vector<Gap> GapsOf(const Scan& scan) {
  std::vector<Gap> gaps;
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (scan.ranges_m[beam] != HUGE_VALF) continue;
    if (gaps.empty() || gaps.back().end != beam) gaps.push_back({beam, beam});
    ++gaps.back().end;
    gaps.back().angle += std::abs(scan.angle_increment);
  }
  return gaps;
}

// A surface at the very edge of the range comes and goes with the noise.
bool IsPinhole(const Gap& gap, const Scan& scan) {
  if (gap.angle > kWidestPinhole || gap.begin == 0 || gap.end == scan.ranges_m.size()) return false;
  if (!scan.IsReturn(gap.begin - 1) || !scan.IsReturn(gap.end)) return false;
  const double range_m = scan.ranges_m[gap.end];
  return range_m < 0.8 * scan.range_max_m && std::abs(scan.ranges_m[gap.begin - 1] - range_m) < 0.1 + 0.05 * range_m;
}

}  // namespace

void DropoutFilter::Apply(Scan& scan) {
  const std::vector<Gap> gaps = GapsOf(scan);
  const auto pinholes = std::ranges::count_if(gaps, [&](const Gap& gap) { return IsPinhole(gap, scan); });
  scans_ = std::min(scans_ + 1, kScansRemembered);
  pinholes_ += (static_cast<double>(pinholes) - pinholes_) / scans_;
  if (pinholes_ <= kMostPinholes) return;
  for (const Gap& gap : gaps) {
    if (gap.angle < kOpenSpace) std::fill(&scan.ranges_m[gap.begin], scan.ranges_m.data() + gap.end, NAN);
  }
}

}  // namespace covey
