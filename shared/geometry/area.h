// The area inside a polygon.
#pragma once

#include "shared/geometry/polygon.h"

namespace covey {

// In square metres, and negative if the corners run clockwise.
inline double SignedArea(const Polygon& polygon) {
  double twice_m2 = 0;
  for (size_t i = 0; i < polygon.size(); ++i) twice_m2 += Cross(polygon[i], polygon[(i + 1) % polygon.size()]);
  return twice_m2 / 2;
}

}  // namespace covey
