// Seeing behind a frontier on the way to the next, instead of driving up to it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "server/tours/sketch.h"
#include "server/traffic/roads.h"

namespace covey {

struct Sight {
  Point2 frontier = Point2::Zero();
  std::span<const Point2> behind;  // Unknown places just beyond it.
};

struct Peek {
  Point2 from = Point2::Zero();
  Point2 towards = Point2::Zero();  // Where the robot goes on to.
};

// Where to see the first of `sights` from, on the shortest way that sees each in turn and ends at the last frontier.
std::optional<Peek> PlanPeek(const Traveller& robot, std::span<const Sight> sights, const Sketch& sketch);

}  // namespace covey
