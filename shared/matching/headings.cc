#include "shared/matching/headings.h"

#include <algorithm>

namespace covey {

Headings::Headings(std::span<const SurfacePoint> points) {
  constexpr int kBlurBins = 3;
  for (const SurfacePoint& point : points) {
    if (!point.on_line) continue;
    const auto bin = static_cast<int>(std::lrint(Bearing(point.normal.cast<double>()) / (2 * kPi) * kBins));
    for (int offset = -kBlurBins; offset <= kBlurBins; ++offset) {
      wall_[(bin + offset + kBins) % kBins] += static_cast<float>(kBlurBins + 1 - std::abs(offset));
    }
  }
}

std::vector<double> Headings::LikelyYawsIn(const Headings& reference) const {
  constexpr float kLeastShareOfBest = 0.6F;
  std::array<float, kBins> overlaps{};
  for (int turn = 0; turn < kBins; ++turn) {
    for (int bin = 0; bin < kBins; ++bin) overlaps[turn] += wall_[bin] * reference.wall_[(bin + turn) % kBins];
  }
  // A quarter turn from a likely yaw is likely too, however much more wall runs one way than the other.
  std::array<float, kBins / 4> folded{};
  for (int turn = 0; turn < kBins; ++turn) folded[turn % folded.size()] += overlaps[turn];
  const float least = kLeastShareOfBest * std::ranges::max(folded);
  std::vector<double> yaws;
  for (int turn = 0; turn < kBins; ++turn) {
    if (folded[turn % folded.size()] >= least) yaws.push_back(2 * kPi * turn / kBins);
  }
  return yaws;
}

}  // namespace covey
