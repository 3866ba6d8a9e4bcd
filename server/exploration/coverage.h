// How much of a building is mapped, when nobody knows how large it is.
#pragma once

#include <span>

#include "shared/geometry/polygon.h"
#include "shared/grid/grid.h"

namespace covey {

struct FloorTally {
  double mapped_m2 = 0;
  double hidden_m2 = 0;
};

// The hidden floor is the unknown space that can be reached from `frontiers` without crossing a wall: within the
// boundary, or with none, within the outermost walls and a few metres past any floor beyond them. Nothing outside the
// boundary or in a zone is counted.
FloorTally TallyFloor(const OccupancyGrid& map, std::span<const Point2> frontiers, const Polygon& boundary,
                      std::span<const Polygon> keep_out);

}  // namespace covey
