// Reeds and Shepp's curves: the shortest ways between two poses for a car that may reverse.
#pragma once

#include <absl/container/inlined_vector.h>

#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// Driving with the wheels held still.
struct Arc {
  double curvature = 0;  // In 1/m, positive to the left.
  double length_m = 0;   // Negative in reverse.

  // Where the car is after `share` of it, in the frame that it started in.
  Pose2 PoseAt(double share) const { return Integrate({length_m, 0, curvature * length_m}, share); }
};

using Curve = absl::InlinedVector<Arc, 5>;

// Forwards and backwards alike.
double DistanceAlong(const Curve& curve);

// Curves from the origin to `goal`, made of straight lines and arcs of `radius_m`. One of them is the shortest that
// there is; the rest are worth a look when reversing is dear or something is in the way.
std::vector<Curve> ReedsSheppCurves(const Pose2& goal, double radius_m);

// The length of that shortest one.
double ReedsSheppDistance(const Pose2& goal, double radius_m);

}  // namespace covey
