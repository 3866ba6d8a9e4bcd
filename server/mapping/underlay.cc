#include "server/mapping/underlay.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "server/mapping/reframe.h"

namespace covey {
namespace {

constexpr std::array<Cell, 4> kFourSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

void WallInFloor(OccupancyGrid& grid) {
  for (size_t index = 0; index < grid.cells().size(); ++index) {
    if (grid.cells()[index] != Occupancy::kFree) continue;
    const Cell cell = grid.layout().CellOf(index);
    for (int y = cell.y - 1; y <= cell.y + 1; ++y) {
      for (int x = cell.x - 1; x <= cell.x + 1; ++x) {
        if (grid.ValueOr({x, y}, Occupancy::kFree) == Occupancy::kUnknown) grid[{x, y}] = Occupancy::kOccupied;
      }
    }
  }
}

GridLayout AroundBoth(const GridLayout& a, const GridLayout& b) {
  const auto far_corner = [](const GridLayout& one) -> Point2 {
    return one.origin + Point2(one.width, one.height) * one.resolution_m;
  };
  const Point2 low = a.origin.cwiseMin(b.origin);
  const Point2 cells = (far_corner(a).cwiseMax(far_corner(b)) - low) / a.resolution_m;
  return {low, a.resolution_m, static_cast<int>(std::lround(cells.x())), static_cast<int>(std::lround(cells.y()))};
}

// Old floor that nobody has seen, and that is now shut in on every side, lies under something new if it is small. A
// larger piece is a room whose door was closed.
void DropCoveredFloor(const OccupancyGrid& seen, OccupancyGrid& grid) {
  constexpr double kLargestCoveredM2 = 4;
  const GridLayout& layout = grid.layout();
  Grid<uint8_t> visited(layout);
  const auto is_old_floor = [&](Cell cell) {
    return grid.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kFree && seen[cell] == Occupancy::kUnknown &&
           visited[cell] == 0;
  };
  for (size_t index = 0; index < layout.size(); ++index) {
    if (grid.cells()[index] != Occupancy::kFree || !is_old_floor(layout.CellOf(index))) continue;
    std::vector<Cell> piece{layout.CellOf(index)};
    visited[piece.front()] = 1;
    int open_sides = 0;
    int new_walls = 0;
    for (size_t next = 0; next < piece.size(); ++next) {
      for (const Cell side : kFourSides) {
        const Cell cell = piece[next] + side;
        open_sides += static_cast<int>(seen.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kFree);
        new_walls += static_cast<int>(seen.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kOccupied);
        if (!is_old_floor(cell)) continue;
        visited[cell] = 1;
        piece.push_back(cell);
      }
    }
    const double area_m2 = static_cast<double>(piece.size()) * layout.resolution_m * layout.resolution_m;
    if (area_m2 > kLargestCoveredM2 || 4 * open_sides >= new_walls) continue;
    for (const Cell cell : piece) grid[cell] = Occupancy::kUnknown;
  }
}

}  // namespace

Underlay::Underlay(const FloorPlan& plan, double resolution_m)
    : grid_(Resample(plan, LayoutAround(plan, resolution_m, MapSnapshot::kTileCells))), drawn_(plan.drawn) {
  if (drawn_) WallInFloor(grid_);
}

void Underlay::ShowThrough(const Point2& first, std::span<Occupancy> seen) const {
  Cell cell = grid_.layout().CellAt(first);
  for (Occupancy& now : seen) {
    const Occupancy saved = grid_.ValueOr(cell, Occupancy::kUnknown);
    if (now == Occupancy::kUnknown || saved == Occupancy::kOccupied || (drawn_ && saved != Occupancy::kFree))
      now = saved;
    ++cell.x;
  }
}

OccupancyGrid Underlay::Updated(const OccupancyGrid& seen) const {
  const GridLayout layout = drawn_ ? grid_.layout() : AroundBoth(grid_.layout(), seen.layout());
  const OccupancyGrid news = Reframed(seen, layout);
  OccupancyGrid grid = Reframed(grid_, layout);
  for (size_t index = 0; index < layout.size(); ++index) {
    Occupancy& cell = grid.cells()[index];
    if (news.cells()[index] != Occupancy::kUnknown && (!drawn_ || cell == Occupancy::kFree)) cell = news.cells()[index];
  }
  DropCoveredFloor(news, grid);
  return grid;
}

}  // namespace covey
