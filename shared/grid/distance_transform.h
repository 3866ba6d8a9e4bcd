// Exact Euclidean distances to the nearest marked cell.
#pragma once

#include <cstdint>

#include "shared/grid/grid.h"

namespace covey {

// For each cell, the metres from its centre to the centre of the nearest non-zero cell of `marks`, or `limit_m` if
// that is less. The cost grows with the limit, so ask for no more than you need.
Grid<float> DistanceTransform(const Grid<uint8_t>& marks, double limit_m);

// The same, to the nearest occupied cell.
Grid<float> DistanceToOccupied(const OccupancyGrid& map, double limit_m);

}  // namespace covey
