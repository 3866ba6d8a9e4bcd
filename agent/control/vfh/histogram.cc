#include "agent/control/vfh/histogram.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace covey {
namespace {

constexpr double kFreeDensity = 0.35;      // A clear sector between two shut ones is free: that is a door.
constexpr double kWeightOfPrevious = 0.6;  // Less than the target's, or the robot would never turn back to it.

}  // namespace

void PolarHistogram::Raise(int sector, double density) {
  density_[IndexOf(sector)] = std::clamp(density, density_[IndexOf(sector)], 1.0);
}

bool PolarHistogram::IsFree(int sector) const {
  const double smoothed = (density(sector - 1) + 4 * density(sector) + density(sector + 1)) / 6;
  return !masked_[IndexOf(sector)] && smoothed < kFreeDensity;
}

PolarHistogram HistogramOf(std::span<const Point2> obstacles, const Point2& position, double target_bearing,
                           const Outline& outline, bool reversing, double gap_m, double window_m) {
  std::array<Point2, kSectors> directions;
  for (int sector = 0; sector < kSectors; ++sector)
    directions[sector] = UnitVector(target_bearing + sector * kSectorRad);
  const double half_width_m = outline.half_width_m() + std::abs(outline.centre().y());
  const double nose_m = outline.half_size().x() + (reversing ? -1 : 1) * outline.centre().x();

  PolarHistogram histogram;
  for (const Point2& obstacle : obstacles) {
    const Point2 offset = obstacle - position;
    const double range_m = offset.norm();
    if (range_m == 0 || range_m > window_m + outline.radius_m() + gap_m) continue;
    // What is too near already closes only the directions that lead nearer still.
    const double enlarged_m = std::min(half_width_m + gap_m, 0.995 * range_m);
    const double middle = WrapAngle(Bearing(offset) - target_bearing) / kSectorRad + kSectors;
    const double spread = std::asin(enlarged_m / range_m) / kSectorRad;
    for (int sector = FloorToInt(middle - spread) + 1; sector < middle + spread; ++sector) {
      const Point2& direction = directions[sector % kSectors];
      const double across_m = Cross(direction, offset);
      const double lead_m =
          outline.is_disc() ? std::sqrt(std::max(0.0, enlarged_m * enlarged_m - across_m * across_m)) : nose_m + gap_m;
      histogram.Raise(sector, 1 - (direction.dot(offset) - lead_m) / window_m);
    }
  }
  return histogram;
}

std::optional<double> ChooseDirection(const PolarHistogram& histogram, int wide_sectors, double previous) {
  if (histogram.IsFree(0)) return 0;
  std::optional<double> best;
  double least = std::numeric_limits<double>::infinity();
  for (const int side : {-1, 1}) {
    int edge = 1;
    while (edge <= kSectors / 2 && !histogram.IsFree(side * edge)) ++edge;
    if (edge > kSectors / 2) continue;
    int width = 1;
    while (width < wide_sectors && histogram.IsFree(side * (edge + width))) ++width;
    const double direction = side * (edge + (width - 1) / 2.0);
    const double cost = edge + kWeightOfPrevious * std::abs(std::remainder(side * edge - previous, kSectors));
    if (cost >= least) continue;
    least = cost;
    best = direction;
  }
  return best;
}

}  // namespace covey
