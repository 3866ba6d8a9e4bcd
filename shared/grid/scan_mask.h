// The cells that one scan saw, as bits.
#pragma once

#include <cstdint>
#include <vector>

#include "shared/grid/grid.h"
#include "shared/messages/keyframe.h"

namespace covey {

// Cells are on a lattice through the origin. Each word is 64 cells of one row, the least x in the lowest bit.
struct ScanMask {
  static constexpr int kWordCells = 64;

  Cell first_tile;  // The masks cover whole tiles of 64 x 64 cells, from this one.
  // A word's x is its tile's, less `first_tile.x`; its y counts rows of cells.
  Grid<uint64_t> hits;
  Grid<uint64_t> misses;  // Seen through. No cell is in both.
};

// Fills the fan between neighbouring beams out to the shorter of the two, rather than tracing each beam. So distant
// floor has no speckle, a beam that grazes a wall cannot erode it, and one stray beam clears nothing.
ScanMask MaskScan(const PackedScan& scan, const Pose2& grid_from_body, double resolution_m);

// How far from the body `MaskScan` can mark a cell.
double ReachOf(const PackedScan& scan);

}  // namespace covey
