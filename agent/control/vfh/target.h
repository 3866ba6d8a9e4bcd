// The point of the path that VFH steers for. All is in the local frame.
#pragma once

#include <optional>

#include "agent/control/local/gap_field.h"
#include "agent/control/local_planner.h"

namespace covey {

struct VfhTarget {
  Point2 point;
  std::optional<double> lane_bearing;  // Of the narrow place that the robot is in or about to enter.
};

// For a robot that can turn on the spot and is `level_m` along its path: the farthest point within `window_m` that it
// can drive straight to and keep `gap_m`, or else a near one. It cuts no corner on the way into a narrow place.
VfhTarget TargetOnPath(const LocalProblem& problem, double level_m, double window_m, const GapField& field,
                       double gap_m);

// For a car: a fixed way ahead on the path, or the nearest to that which it can steer for.
VfhTarget TargetForCar(const LocalProblem& problem, double level_m, const CarGeometry& car);

}  // namespace covey
