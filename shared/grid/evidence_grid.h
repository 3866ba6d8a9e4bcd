// An unbounded log-odds occupancy grid, kept as a sparse set of tiles.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "shared/grid/grid.h"
#include "shared/grid/scan_mask.h"
#include "shared/messages/keyframe.h"

namespace covey {

class EvidenceGrid {
 public:
  static constexpr int kTileCells = ScanMask::kWordCells;

  struct Tile {
    // Row after row. Zero is unknown; a cell that has been seen is odd, and occupied if positive.
    std::array<int8_t, size_t{kTileCells} * kTileCells> log_odds{};

    Occupancy At(Cell cell) const { return Classify(log_odds[cell.y * kTileCells + cell.x]); }
  };

  static Occupancy Classify(int8_t log_odds) {
    return log_odds > 0 ? Occupancy::kOccupied : log_odds < 0 ? Occupancy::kFree : Occupancy::kUnknown;
  }

  explicit EvidenceGrid(double resolution_m) : resolution_m_(resolution_m) {}

  // Adds what `scan` saw, in the tiles of `only` if that is given.
  void Insert(const PackedScan& scan, const Pose2& grid_from_body, const std::set<Cell>* only = nullptr);
  void Erase(const std::set<Cell>& tiles);

  // The tiles inserted into or erased since the last call.
  std::set<Cell> TakeTouched() { return std::exchange(touched_, {}); }

  Occupancy At(const Point2& point) const;
  const std::map<Cell, Tile>& tiles() const { return tiles_; }
  // Has one cell for each tile.
  GridLayout tile_lattice() const { return {.resolution_m = resolution_m_ * kTileCells}; }
  double resolution_m() const { return resolution_m_; }

 private:
  double resolution_m_;
  std::map<Cell, Tile> tiles_;
  std::set<Cell> touched_;
};

}  // namespace covey
