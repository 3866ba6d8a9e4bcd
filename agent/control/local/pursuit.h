// Driving at a point.
#pragma once

#include <span>

#include "agent/control/motion.h"

namespace covey {

// How far ahead on its path a car aims. Less would have it weave, since its wheels take time to turn.
double CarAimDistance(const CarGeometry& car);

// As `PointAlong`, but beyond its end the path runs straight on along `end_direction`.
Point2 PointAlongOrBeyond(std::span<const Point2> path, double metres, const Point2& end_direction);

// The velocity that leads to `aim`, backwards if `speed_mps` is negative. A car takes the arc through it, and slows
// while its wheels turn. Any other robot turns to face it, on the spot if there is much to turn.
Twist2 DriveAt(const Point2& aim, double speed_mps, const BodyState& state, const DriveLimits& drive);

}  // namespace covey
