// Levenberg-Marquardt for a band.
#pragma once

#include "agent/control/teb/band.h"

namespace covey {

// Moves the poses and the times of all but the first knot together, and returns the cost, which never rises. It tries
// at most `iterations` steps, each in time proportional to the number of knots.
double OptimiseBand(const BandScene& scene, int iterations, Band& band);

}  // namespace covey
