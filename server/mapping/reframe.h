// Carrying a grid's cells over when a map grows or shrinks.
#pragma once

#include <algorithm>

#include "shared/grid/grid.h"

namespace covey {

// The cells of `grid` where `layout`, which is on the same lattice, has them. Any others are zero.
template <typename T>
Grid<T> Reframed(const Grid<T>& grid, const GridLayout& layout) {
  const Cell shift = grid.layout().CellAt(layout.CentreOf({0, 0}));
  if (shift == Cell{} && layout.width == grid.width() && layout.height == grid.height()) return grid;
  Grid<T> reframed(layout);
  const int left = std::max(0, -shift.x);
  const int count = std::min(layout.width, grid.width() - shift.x) - left;
  for (int y = std::max(0, -shift.y); count > 0 && y < std::min(layout.height, grid.height() - shift.y); ++y) {
    std::copy_n(&grid[Cell{left, y} + shift], count, &reframed[{left, y}]);
  }
  return reframed;
}

}  // namespace covey
