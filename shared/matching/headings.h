// Which turns could bring one set of surfaces on to another, whatever the shift between them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "shared/matching/surface_points.h"

namespace covey {

// How much wall faces each way. Moving the walls leaves it as it is, and turning them only rolls it round.
class Headings {
 public:
  explicit Headings(std::span<const SurfacePoint> points);

  // The yaws of this frame in `reference`'s that are worth a search. With no straight walls, that is all of them.
  std::vector<double> LikelyYawsIn(const Headings& reference) const;

 private:
  static constexpr int kBins = 360;

  std::array<float, kBins> wall_{};
};

}  // namespace covey
