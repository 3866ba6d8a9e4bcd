#include "shared/grid/vanished.h"

#include <algorithm>
#include <set>

namespace covey {
namespace {

constexpr double kSureRangeM = 10;  // Farther off, a small error of heading takes beams through real walls.
constexpr double kOpenBesideM = 0.15;
constexpr double kOpenBehindM = 0.5;
constexpr double kWiderThanALegM = 0.25;
constexpr double kToTheJambsM = 0.3;  // The ends of a door have no open space beside them, and go with its middle.

bool IsSeenThrough(Cell cell, const ScanMask& mask) {
  constexpr int kCells = ScanMask::kWordCells;
  const Cell within = cell - Cell{mask.first_tile.x * kCells, mask.first_tile.y * kCells};
  return within.x >= 0 && ((mask.misses.ValueOr({within.x / kCells, within.y}, 0) >> (within.x % kCells)) & 1) != 0;
}

bool IsInTheOpen(Cell cell, const ScanMask& mask, const Point2& sensor, const GridLayout& lattice) {
  const Point2 centre = lattice.CentreOf(cell);
  const double range_m = (centre - sensor).norm();
  if (range_m > kSureRangeM || range_m < lattice.resolution_m) return false;
  const Point2 along = (centre - sensor) / range_m;
  const auto is_open = [&](const Point2& offset) { return IsSeenThrough(lattice.CellAt(centre + offset), mask); };
  return is_open(along * kOpenBehindM) && is_open(Perpendicular(along) * kOpenBesideM) &&
         is_open(Perpendicular(along) * -kOpenBesideM);
}

// Moves to `cells` those of `pool` that are joined to them, at sides or corners, by up to `steps` steps.
void GrowInto(std::set<Cell>& pool, int steps, std::vector<Cell>& cells) {
  for (size_t next = 0; steps > 0 && next < cells.size(); --steps) {
    for (const size_t end = cells.size(); next < end; ++next) {
      for (int i = 0; i < 9; ++i) {
        const Cell beside = cells[next] + Cell{i % 3 - 1, i / 3 - 1};
        if (pool.erase(beside) > 0) cells.push_back(beside);
      }
    }
  }
}

double CellsAcross(std::span<const Cell> cells) {
  const auto [left, right] = std::ranges::minmax(cells, {}, &Cell::x);
  const auto [bottom, top] = std::ranges::minmax(cells, {}, &Cell::y);
  return Point2(right.x - left.x, top.y - bottom.y).norm();
}

}  // namespace

std::vector<Cell> FindVanished(std::span<const Cell> doubted, const ScanMask& mask, const Point2& sensor,
                               double resolution_m) {
  const GridLayout lattice{.resolution_m = resolution_m};
  std::set<Cell> open;
  for (const Cell cell : doubted) {
    if (IsInTheOpen(cell, mask, sensor, lattice)) open.insert(cell);
  }
  std::vector<Cell> vanished;
  while (!open.empty()) {
    std::vector<Cell> stretch = {open.extract(open.begin()).value()};
    GrowInto(open, static_cast<int>(open.size()), stretch);
    if (CellsAcross(stretch) * resolution_m < kWiderThanALegM) continue;
    vanished.insert(vanished.end(), stretch.begin(), stretch.end());
  }
  if (vanished.empty()) return vanished;
  std::set<Cell> rest(doubted.begin(), doubted.end());
  for (const Cell cell : vanished) rest.erase(cell);
  GrowInto(rest, static_cast<int>(std::lround(kToTheJambsM / resolution_m)), vanished);
  return vanished;
}

}  // namespace covey
