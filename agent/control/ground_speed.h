// How fast a body moves over the floor, whichever way it faces.
#pragma once

#include <cmath>

#include "shared/geometry/pose2.h"

namespace covey {

inline double GroundSpeed(const Twist2& velocity) { return std::hypot(velocity.vx, velocity.vy); }

}  // namespace covey
