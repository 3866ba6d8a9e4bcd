// What a band costs, as a sum of squares.
#pragma once

#include <vector>

#include "agent/control/teb/band.h"

namespace covey {

inline constexpr double kOpenMetreCost = 2;  // At top speed.

inline constexpr int kKnotUnknowns = 4;  // x, y, yaw and time.
inline constexpr int kTermUnknowns = 3 * kKnotUnknowns;
using TermSlope = Eigen::Matrix<double, kTermUnknowns, 1>;

// One residual, and its derivatives by the unknowns of three knots: `knot` - 2, `knot` - 1 and `knot`.
struct Term {
  int knot = 0;
  double value = 0;
  TermSlope slope;
  bool is_limit = false;  // It costs nothing while it is negative.
};

// Replaces `terms` with those of `band`, and returns its cost. The terms are for time; for the limits on speed,
// acceleration, slip and steering; for the gap from the footprint to obstacles, which grows with speed, and to movers
// where they will be at each knot's time; and for ending at the goal.
double Linearise(const Band& band, const BandScene& scene, std::vector<Term>& terms);

}  // namespace covey
