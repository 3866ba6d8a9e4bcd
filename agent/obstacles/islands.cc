#include "agent/obstacles/islands.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

namespace covey {
namespace {

constexpr double kPuddleM2 = 0.1;  // No robot fits in less.
constexpr double kMostCutCells = 0.3;
constexpr double kMostAddedCells = 0.95;

// Anticlockwise from east, and then the diagonals.
constexpr std::array<Cell, 8> kSteps = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};

// Gives `to` to the cells that have the value of `seed` and are joined to it by `steps`, and returns them.
std::vector<Cell> Flood(Cell seed, std::span<const Cell> steps, uint8_t to, Grid<uint8_t>& grid) {
  const uint8_t from = std::exchange(grid[seed], to);
  std::vector<Cell> cells = {seed};
  for (size_t next = 0; next < cells.size(); ++next) {
    for (const Cell step : steps) {
      const Cell cell = cells[next] + step;
      if (grid.ValueOr(cell, to) != from) continue;
      grid[cell] = to;
      cells.push_back(cell);
    }
  }
  return cells;
}

// The corners of the outer edge of the marked cells that are joined to `first`, which is the first in their lowest row.
Polygon Trace(Cell first, const Grid<uint8_t>& marks) {
  // The cell that lies ahead and to the left of a corner, for each heading.
  constexpr std::array<Cell, 4> kAheadLeft = {{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}};
  Polygon corners = {Point2(first.x, first.y)};
  size_t heading = 0;
  for (Cell corner = first + kSteps[0]; corner != first; corner = corner + kSteps[heading]) {
    const size_t right = (heading + 3) % 4;
    const bool turns_right = marks.ValueOr(corner + kAheadLeft[right], 0) != 0;
    if (!turns_right && marks.ValueOr(corner + kAheadLeft[heading], 0) != 0) continue;
    heading = turns_right ? right : (heading + 1) % 4;
    corners.emplace_back(corner.x, corner.y);
  }
  return corners;
}

// Douglas and Peucker's, but readier to add floor than to cut a cell. Appends all of `chain` that stays, but its end.
void Simplify(std::span<const Point2> chain, Polygon& outline) {
  size_t worst = 0;
  double worst_excess = 0;
  for (size_t i = 1; i + 1 < chain.size(); ++i) {
    const bool is_cut = Cross(chain.back() - chain.front(), chain[i] - chain.front()) <= 0;
    const double off = (chain[i] - NearestOnSegment(chain[i], chain.front(), chain.back())).norm();
    const double excess = off - (is_cut ? kMostCutCells : kMostAddedCells);
    if (excess <= worst_excess) continue;
    worst_excess = excess;
    worst = i;
  }
  if (worst == 0) return outline.push_back(chain.front());
  Simplify(chain.first(worst + 1), outline);
  Simplify(chain.subspan(worst), outline);
}

double AreaWithin(const Polygon& corners) {
  double twice = 0;
  for (size_t i = 0; i < corners.size(); ++i) twice += Cross(corners[i], corners[(i + 1) % corners.size()]);
  return twice / 2;
}

// A column that runs through a lake that `cells` enclose, if they enclose one of more than `puddle_cells`.
std::optional<int> ColumnThroughLake(std::span<const Cell> cells, double puddle_cells) {
  const auto [left, right] = std::ranges::minmax(cells, {}, &Cell::x);
  const auto [bottom, top] = std::ranges::minmax(cells, {}, &Cell::y);
  const Cell corner{left.x - 1, bottom.y - 1};
  Grid<uint8_t> dry({.width = right.x - corner.x + 2, .height = top.y - corner.y + 2});
  for (const Cell cell : cells) dry[cell - corner] = 1;
  const auto sides = std::span(kSteps).first(4);
  Flood({0, 0}, sides, 1, dry);
  for (size_t index = 0; index < dry.cells().size(); ++index) {
    if (dry.cells()[index] != 0) continue;
    const std::vector<Cell> lake = Flood(dry.layout().CellOf(index), sides, 1, dry);
    if (static_cast<double>(lake.size()) > puddle_cells) return lake[lake.size() / 2].x + corner.x;
  }
  return std::nullopt;
}

// Takes the islands that hold `seeds`, which are in the order of rows, out of `marks`.
void TakeIslands(std::span<const Cell> seeds, Grid<uint8_t>& marks, std::vector<Island>& islands) {
  const GridLayout& layout = marks.layout();
  const double puddle_cells = kPuddleM2 / (layout.resolution_m * layout.resolution_m);
  for (const Cell seed : seeds) {
    if (marks[seed] == 0) continue;
    Polygon corners = Trace(seed, marks);
    std::vector<Cell> cells = Flood(seed, kSteps, 0, marks);
    const bool may_be_ring = AreaWithin(corners) > static_cast<double>(cells.size()) + puddle_cells;
    if (const std::optional<int> column = may_be_ring ? ColumnThroughLake(cells, puddle_cells) : std::nullopt) {
      std::ranges::sort(cells, {}, [](Cell cell) { return std::pair(cell.y, cell.x); });
      for (const bool is_left : {true, false}) {
        for (const Cell cell : cells) marks[cell] = (cell.x < *column) == is_left ? 1 : 0;
        TakeIslands(cells, marks, islands);
      }
      continue;
    }
    corners.push_back(corners.front());
    Polygon outline;
    Simplify(corners, outline);
    for (Point2& corner : outline) corner = layout.origin + corner * layout.resolution_m;
    islands.push_back({std::move(cells), std::move(outline)});
  }
}

}  // namespace

std::vector<Island> FindIslands(const Grid<uint8_t>& marks) {
  Grid<uint8_t> left(marks.layout());
  std::vector<Cell> seeds;
  for (size_t index = 0; index < marks.cells().size(); ++index) {
    if (marks.cells()[index] == 0) continue;
    left.cells()[index] = 1;
    seeds.push_back(marks.layout().CellOf(index));
  }
  std::vector<Island> islands;
  TakeIslands(seeds, left, islands);
  return islands;
}

Grid<uint8_t> Dilate(const Grid<uint8_t>& marks, int cells) {
  Grid<uint8_t> dilated(marks.layout());
  for (size_t index = 0; index < marks.cells().size(); ++index) {
    if (marks.cells()[index] == 0) continue;
    const Cell centre = marks.layout().CellOf(index);
    const int first = std::max(0, centre.x - cells);
    const int last = std::min(marks.width() - 1, centre.x + cells);
    for (int y = std::max(0, centre.y - cells); y <= std::min(marks.height() - 1, centre.y + cells); ++y) {
      std::fill_n(&dilated[{first, y}], last - first + 1, 1);
    }
  }
  return dilated;
}

}  // namespace covey
