#include "server/routing/chart.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "server/traffic/ghosts.h"
#include "shared/grid/evidence_grid.h"
#include "shared/grid/fill.h"

namespace covey {
namespace {

constexpr double kCellsInRadius = 3;  // At least, of the circle inside the robot.
constexpr double kWayRoundM = 1;      // Of unknown floor beyond the map, over the robot's own size.
constexpr double kTowardsGoalM = 20;
// A wall may thicken into the floor beside it, so floor is open only if it is free this far around.
constexpr std::array<Cell, 9> kOpenFloor = {
    {{0, 0}, {2, 0}, {-2, 0}, {0, 2}, {0, -2}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
constexpr double kSureSightM = 8;  // Farther off, beams may slip past the bars of a fence.

GridLayout ChartLayout(const GridLayout& map, const Traveller& robot, const Point2& goal, int scale) {
  const Point2 far_corner = map.origin + Point2(map.width, map.height) * map.resolution_m;
  const Point2 reach = Point2::Constant(kTowardsGoalM);
  const Point2 margin = Point2::Constant(2 * robot.radius_m() + kWayRoundM);
  Point2 low = map.origin;
  Point2 high = far_corner;
  for (const Point2& place : {robot.position(), goal}) {
    const Point2 held = place.cwiseMax(map.origin - reach).cwiseMin(far_corner + reach);
    low = low.cwiseMin(held);
    high = high.cwiseMax(held);
  }
  const GridLayout lattice{map.origin, map.resolution_m * scale};
  const Cell first = lattice.CellAt(low - margin);
  const Cell size = lattice.CellAt(high + margin) - first + Cell{1, 1};
  return {map.origin + Point2(first.x, first.y) * lattice.resolution_m, lattice.resolution_m, size.x, size.y};
}

// A cell is occupied if any part of it is, and otherwise free if any part is.
void CopyCoarsely(const OccupancyGrid& map, int scale, OccupancyGrid& chart) {
  const Cell first = chart.layout().CellAt(map.layout().CentreOf({0, 0}));
  const auto greater = [](Occupancy a, Occupancy b) { return std::max(a, b); };
  std::vector<Occupancy> band(map.width());
  for (int y = 0; y < map.height(); y += scale) {
    std::copy_n(&map[{0, y}], map.width(), band.begin());
    for (int row = y + 1; row < std::min(y + scale, map.height()); ++row) {
      std::transform(band.begin(), band.end(), &map[{0, row}], band.begin(), greater);
    }
    Occupancy* cell = &chart[first + Cell{0, y / scale}];
    if (scale == 1) {
      std::ranges::copy(band, cell);
      continue;
    }
    for (int x = 0; x < map.width(); x += scale) {
      *cell++ = *std::max_element(band.begin() + x, band.begin() + std::min(x + scale, map.width()));
    }
  }
}

OccupancyGrid WalledIn(const OccupancyGrid& chart, const Polygon& boundary) {
  OccupancyGrid walled(chart.layout(), Occupancy::kOccupied);
  ForEachRunInside(chart.layout(), boundary,
                   [&](Cell first, int count) { std::copy_n(&chart[first], count, &walled[first]); });
  return walled;
}

// Frees the occupied cells that touch `seed`, however indirectly, and returns them.
std::vector<Cell> LiftThing(Cell seed, OccupancyGrid& chart) {
  std::vector<Cell> cells = {seed};
  chart[seed] = Occupancy::kFree;
  for (size_t next = 0; next < cells.size(); ++next) {
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        const Cell beside = cells[next] + Cell{x, y};
        if (chart.ValueOr(beside, Occupancy::kFree) != Occupancy::kOccupied) continue;
        chart[beside] = Occupancy::kFree;
        cells.push_back(beside);
      }
    }
  }
  return cells;
}

}  // namespace

OccupancyGrid DrawChart(const MapSnapshot& map, const Traveller& robot, std::span<const Traveller> fleet,
                        const Point2& goal, const Polygon& boundary) {
  const double widest_cell_m = robot.capabilities.footprint.InnerRadius() / kCellsInRadius;
  const int scale = std::max(1, static_cast<int>(widest_cell_m / map.grid.layout().resolution_m));
  OccupancyGrid chart(ChartLayout(map.grid.layout(), robot, goal, scale));
  const GridLayout& layout = chart.layout();
  CopyCoarsely(map.grid, scale, chart);
  for (const Cell cell : GhostsOf(fleet, chart)) chart[cell] = Occupancy::kFree;
  for (const ObstacleCell& obstacle : map.obstacles) {
    const Cell cell = layout.CellAt(obstacle.centre);
    if (obstacle.Bars(robot.capabilities.height_m) && layout.Contains(cell)) chart[cell] = Occupancy::kOccupied;
  }
  for (const Traveller& one : fleet) {
    const Disc under{one.position(), one.capabilities.footprint.InnerRadius() - layout.resolution_m / 2};
    ForEachCell(layout, under, [&](Cell cell) { chart[cell] = Occupancy::kFree; });
  }
  return !boundary.empty() && Contains(boundary, robot.position()) ? WalledIn(chart, boundary) : chart;
}

OccupancyGrid WithoutSmallThings(OccupancyGrid chart, double size_m) {
  std::vector<Cell> kept;
  for (size_t i = 0; i < chart.cells().size(); ++i) {
    if (chart.cells()[i] != Occupancy::kOccupied) continue;
    const std::vector<Cell> thing = LiftThing(chart.layout().CellOf(i), chart);
    const auto [left, right] = std::ranges::minmax(thing, {}, &Cell::x);
    const auto [bottom, top] = std::ranges::minmax(thing, {}, &Cell::y);
    if (std::max(right.x - left.x, top.y - bottom.y) * chart.layout().resolution_m > size_m) {
      kept.insert(kept.end(), thing.begin(), thing.end());
    }
  }
  for (const Cell cell : kept) chart[cell] = Occupancy::kOccupied;
  return chart;
}

void FreeWhatHasGone(std::span<const PackedScan> scans, const Pose2& map_from_body, OccupancyGrid& map) {
  const GridLayout& layout = map.layout();
  EvidenceGrid now(layout.resolution_m);
  for (const PackedScan& scan : scans) now.Insert(scan, map_from_body);
  ForEachCell(layout, {map_from_body.position(), kSureSightM}, [&](Cell cell) {
    if (map[cell] == Occupancy::kOccupied && now.At(layout.CentreOf(cell)) == Occupancy::kFree) {
      map[cell] = Occupancy::kFree;
    }
  });
}

void FreeWhatHasCome(const OccupancyGrid& earlier, OccupancyGrid& map) {
  const GridLayout& layout = map.layout();
  for (size_t i = 0; i < map.cells().size(); ++i) {
    if (map.cells()[i] != Occupancy::kOccupied) continue;
    const Cell then = earlier.layout().CellAt(layout.CentreOf(layout.CellOf(i)));
    const auto was_free = [&](Cell offset) {
      return earlier.ValueOr(then + offset, Occupancy::kUnknown) == Occupancy::kFree;
    };
    if (std::ranges::all_of(kOpenFloor, was_free)) map.cells()[i] = Occupancy::kFree;
  }
}

}  // namespace covey
