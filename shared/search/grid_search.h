// Cheapest paths over a cost grid, in steps to any of a cell's eight neighbours. Costs are in metres of open floor, and
// are the same in either direction. A search may begin in a blocked cell, but enters none.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "shared/search/cost_grid.h"

namespace covey {

inline constexpr float kUnreachable = std::numeric_limits<float>::infinity();

// Each cell is a neighbour of the one before.
using CellPath = std::vector<Cell>;

// The cheapest way from one source to everywhere.
class CostField {
 public:
  // Dijkstra's algorithm. Cells that cost more than `limit_m` to reach are left unreachable, which saves their time.
  static CostField Flood(const CostGrid& costs, Cell source, float limit_m = kUnreachable);

  // `cell` may lie off the grid.
  float CostTo(Cell cell) const { return cost_m_.ValueOr(cell, kUnreachable); }
  bool Reaches(Cell cell) const { return CostTo(cell) != kUnreachable; }
  // From the source to `cell`, both included; empty if it is unreachable.
  CellPath PathTo(Cell cell) const;

  const GridLayout& layout() const { return cost_m_.layout(); }

 private:
  friend CellPath FindPath(const CostGrid& costs, Cell start, Cell goal);

  explicit CostField(const GridLayout& layout) : cost_m_(layout, kUnreachable), last_step_(layout) {}

  template <typename Heuristic>
  void Search(const CostGrid& costs, Cell source, const Heuristic& estimate_m, const float& limit_m);

  Grid<float> cost_m_;
  Grid<uint8_t> last_step_;  // Which of the eight steps led here.
};

// A*. From `start` to `goal`, both included; empty if there is no way.
CellPath FindPath(const CostGrid& costs, Cell start, Cell goal);

}  // namespace covey
