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
