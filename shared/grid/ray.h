// Walking a straight line through a grid.
#pragma once

#include <cstdlib>
#include <limits>

#include "shared/grid/grid.h"

namespace covey {

// Calls `visit(cell, metres)` for each cell that the segment touches, in order, with the distance from `from` at which
// it enters the cell, until `visit` returns false. Cells may lie off the grid. Returns whether it reached `to`.
template <typename Visitor>
bool WalkRay(const GridLayout& layout, const Point2& from, const Point2& to, const Visitor& visit) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  Cell cell = layout.CellAt(from);
  const Cell last = layout.CellAt(to);
  const Point2 direction = (to - from).normalized();
  const Cell step{direction.x() > 0 ? 1 : -1, direction.y() > 0 ? 1 : -1};
  const Point2 to_corner = layout.CentreOf(cell) + Point2(step.x, step.y) * (layout.resolution_m / 2) - from;
  const Point2 stride = layout.resolution_m * direction.cwiseAbs().cwiseInverse();
  double next_x = cell.x == last.x ? kNever : to_corner.x() / direction.x();
  double next_y = cell.y == last.y ? kNever : to_corner.y() / direction.y();
  double metres = 0;
  while (visit(cell, metres)) {
    if (cell == last) return true;
    if (next_x < next_y) {
      metres = next_x;
      cell.x += step.x;
      next_x = cell.x == last.x ? kNever : next_x + stride.x();
    } else {
      metres = next_y;
      cell.y += step.y;
      next_y = cell.y == last.y ? kNever : next_y + stride.y();
    }
  }
  return false;
}

}  // namespace covey
