// Telling a door that has opened from a wall that a scan only grazes or slips past.
#pragma once

#include <span>
#include <vector>

#include "shared/grid/scan_mask.h"

namespace covey {

// Those of `doubted`, the occupied cells that a scan saw through, which one scan is enough to clear: stretches about as
// wide as a door, with open space well behind and returns at both ends. A wall that is drawn a little out of place has
// no such space, and glass, or a wall that a tilted lidar looks over, seldom such ends. `mask` is the scan's, and
// `sensor` is where it was taken.
std::vector<Cell> FindVanished(std::span<const Cell> doubted, const ScanMask& mask, const Point2& sensor,
                               double resolution_m);

}  // namespace covey
