// How much floor to expect behind each frontier.
#pragma once

#include <span>
#include <vector>

#include "server/tours/sketch.h"

namespace covey {

// The points of one frontier that a robot could drive to, the middle one first.
using Opening = std::vector<Point2>;

struct HiddenFloor {
  double likely_m2 = 0;        // What would stay unseen if nobody looked.
  double promise_m2 = 0;       // What a robot might find by going on into it.
  std::vector<Point2> behind;  // Unknown places just beyond the opening, nearest first.
};

// Unknown space belongs to the opening that it is nearest to, so none of it counts twice, and counts for less the
// deeper it lies. What lies behind a cramped opening is mostly furniture or wall.
std::vector<HiddenFloor> EstimateHiddenFloor(std::span<const Opening> openings, const Sketch& sketch);

}  // namespace covey
