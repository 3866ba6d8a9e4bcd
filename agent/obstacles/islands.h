// From marked cells to polygons.
#pragma once

#include <cstdint>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/grid/grid.h"

namespace covey {

struct Island {
  std::vector<Cell> cells;
  Polygon outline;  // Anticlockwise. It follows bays, and is at most a cell wider than the cells.
};

// The groups of non-zero cells that touch, if only by a corner. One that is a ring round more than a puddle is cut into
// pieces, since a polygon has no holes.
std::vector<Island> FindIslands(const Grid<uint8_t>& marks);

// `marks` with each cell that is within `cells` king's moves of a marked one.
Grid<uint8_t> Dilate(const Grid<uint8_t>& marks, int cells);

}  // namespace covey
