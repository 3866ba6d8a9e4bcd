// Lines a path up with the narrow places on it. A search on cells finds that there is a way through a door, but it is
// a cell off the middle and comes in on a curve, and a body with corners must come in straight.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/polygon.h"

namespace covey {

// A part of a path that must be followed closely, in metres along it.
struct Narrow {
  double from_m = 0;
  double to_m = 0;
};

// Moves `corners` to the middle of each narrow place, with a straight way in and out, and returns where those are. The
// path keeps its end, but begins beside the robot if that is in such a place.
std::vector<Narrow> LineUpWithNarrows(std::vector<Point2>& corners, std::span<const Point2> obstacles,
                                      const Footprint& footprint);

}  // namespace covey
