// The polar histogram, and the choice of a direction from it.
#pragma once

#include <array>
#include <optional>

#include "shared/geometry/pose2.h"

namespace covey {

inline constexpr int kSectors = 72;
inline constexpr double kSectorRad = 2 * kPi / kSectors;

// Sectors are counted to the left from the one that is centred on the target, and any integer names one.
class PolarHistogram {
 public:
  // From 0, for a direction that is free through the whole window, to 1 for one in which the robot cannot move at all.
  double density(int sector) const { return density_[IndexOf(sector)]; }
  void Raise(int sector, double density);

  // Closes a direction that the robot cannot turn to.
  void Mask(int sector) { masked_[IndexOf(sector)] = true; }

  // It is not masked, and its density is low when smoothed with its neighbours'.
  bool IsFree(int sector) const;

 private:
  static int IndexOf(int sector) { return (sector % kSectors + kSectors) % kSectors; }

  std::array<double, kSectors> density_{};
  std::array<bool, kSectors> masked_{};
};

// The direction to steer in, in sectors: 0 if that is free; or else in the nearest valley, the middle if it has up to
// `wide_sectors`, and half that many in from its near edge if it is wider. Of two valleys about as near, it takes the
// one nearer to `previous`. None if nothing is free.
std::optional<double> ChooseDirection(const PolarHistogram& histogram, int wide_sectors, double previous);

}  // namespace covey
