#include "shared/grid/vanished.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <utility>

namespace covey {
namespace {

constexpr double kSureRangeM = 8;  // Farther off, a small error of heading takes beams through real walls.
constexpr double kOpenBesideM = 0.15;
constexpr double kOpenBehindM = 0.5;
constexpr double kWiderThanALegM = 0.25;
constexpr double kWidestDoorwayM = 2.2;
constexpr double kToTheJambsM = 0.3;  // The ends of a door have no open space beside them, and go with its middle.

// `bits` is one of the two of `mask`.
bool IsSet(Cell cell, const Grid<uint64_t>& bits, const ScanMask& mask) {
  constexpr int kCells = ScanMask::kWordCells;
  const Cell within = cell - Cell{mask.first_tile.x * kCells, mask.first_tile.y * kCells};
  return within.x >= 0 && ((bits.ValueOr({within.x / kCells, within.y}, 0) >> (within.x % kCells)) & 1) != 0;
}

bool HasHitNear(Cell cell, int reach, const ScanMask& mask) {
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      if (x * x + y * y <= reach * reach && IsSet(cell + Cell{x, y}, mask.hits, mask)) return true;
    }
  }
  return false;
}

bool IsInTheOpen(Cell cell, const ScanMask& mask, const Point2& sensor, const GridLayout& lattice) {
  const Point2 centre = lattice.CentreOf(cell);
  const double range_m = (centre - sensor).norm();
  if (range_m > kSureRangeM || range_m < lattice.resolution_m) return false;
  const Point2 along = (centre - sensor) / range_m;
  const auto is_open = [&](const Point2& offset) { return IsSet(lattice.CellAt(centre + offset), mask.misses, mask); };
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

double CellsBetween(Cell a, Cell b) { return Point2(a.x - b.x, a.y - b.y).norm(); }

std::pair<Cell, Cell> EndsOf(std::span<const Cell> stretch) {
  const auto farthest_from = [&](Cell from) {
    return std::ranges::max(stretch, {}, [&](Cell cell) { return CellsBetween(from, cell); });
  };
  const Cell end = farthest_from(stretch.front());
  return {end, farthest_from(end)};
}

double LengthInCells(std::span<const Cell> stretch) {
  const auto [one, other] = EndsOf(stretch);
  return CellsBetween(one, other);
}

}  // namespace

std::vector<Cell> FindVanished(std::span<const Cell> doubted, const ScanMask& mask, const Point2& sensor,
                               double resolution_m) {
  const GridLayout lattice{.resolution_m = resolution_m};
  std::set<Cell> open;
  for (const Cell cell : doubted) {
    if (IsInTheOpen(cell, mask, sensor, lattice)) open.insert(cell);
  }
  if (open.empty()) return {};
  std::set<Cell> rest;
  std::ranges::copy_if(doubted, std::inserter(rest, rest.end()), [&](Cell cell) { return !open.contains(cell); });
  const int reach = static_cast<int>(std::lround(kToTheJambsM / resolution_m));
  std::vector<Cell> vanished;
  while (!open.empty()) {
    std::vector<Cell> stretch = {open.extract(open.begin()).value()};
    GrowInto(open, static_cast<int>(open.size()), stretch);
    const double length_m = LengthInCells(stretch) * resolution_m;
    if (length_m < kWiderThanALegM || length_m > kWidestDoorwayM) continue;
    GrowInto(rest, reach, stretch);
    const auto [one, other] = EndsOf(stretch);
    if (!HasHitNear(one, reach, mask) || !HasHitNear(other, reach, mask)) continue;
    vanished.insert(vanished.end(), stretch.begin(), stretch.end());
  }
  return vanished;
}

}  // namespace covey
