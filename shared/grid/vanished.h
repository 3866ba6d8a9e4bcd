// Telling a surface that has gone, such as a door, from one that a scan only grazes or slips past.
#pragma once

#include <span>
#include <vector>

#include "shared/grid/scan_mask.h"

namespace covey {

// Those of `doubted`, the occupied cells that a scan saw through, which one scan is enough to clear: stretches wider
// than a leg, with open space beside them and well behind. A wall that is drawn a little out of place has neither.
// `mask` is the scan's, and `sensor` is where it was taken.
std::vector<Cell> FindVanished(std::span<const Cell> doubted, const ScanMask& mask, const Point2& sensor,
                               double resolution_m);

}  // namespace covey
