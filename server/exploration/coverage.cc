#include "server/exploration/coverage.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <limits>
#include <utility>

#include "shared/grid/fill.h"

namespace covey {
namespace {

constexpr int kCellsInPlot = 5;
constexpr double kBeyondKnownM = 5;  // An opening at the edge of the map is taken to hide a room this deep.
constexpr double kFarthestBoundaryM = 100;
// A frontier is given as one point, and may lie on both sides of a strip of floor.
constexpr double kAroundFrontierM = 1.5;

// Each plot is a few cells square, and holds how many of them are unknown, or `kShut`.
using Plots = Grid<int8_t>;
constexpr int8_t kAllUnknown = kCellsInPlot * kCellsInPlot;
constexpr int8_t kShut = -1;

void FillPlots(const Polygon& polygon, int8_t value, Plots& plots) {
  ForEachRunInside(plots.layout(), polygon, [&](Cell first, int count) { std::fill_n(&plots[first], count, value); });
}

// Unknown wherever floor would count.
Plots BlankPlots(const GridLayout& map, const Polygon& boundary, std::span<const Polygon> keep_out) {
  const double plot_m = map.resolution_m * kCellsInPlot;
  const auto margin = static_cast<int>(std::ceil((boundary.empty() ? kBeyondKnownM : kFarthestBoundaryM) / plot_m));
  Plots plots({map.origin - Point2::Constant(margin * plot_m), plot_m, map.width / kCellsInPlot + 1 + 2 * margin,
               map.height / kCellsInPlot + 1 + 2 * margin},
              boundary.empty() ? kAllUnknown : kShut);
  FillPlots(boundary, kAllUnknown, plots);
  for (const Polygon& zone : keep_out) FillPlots(zone, kShut, plots);
  return plots;
}

struct Extent {
  Cell low{std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
  Cell high{-1, -1};

  void Add(Cell plot) {
    low = {std::min(low.x, plot.x), std::min(low.y, plot.y)};
    high = {std::max(high.x, plot.x), std::max(high.y, plot.y)};
  }
  bool Holds(Cell plot) const { return plot.x >= low.x && plot.y >= low.y && plot.x <= high.x && plot.y <= high.y; }
};

// The building seems to end at its outermost walls, except on a side where floor is seen beyond them.
Extent BuildingOf(const Extent& walls, const Extent& floor, int beyond) {
  return {{floor.low.x < walls.low.x ? floor.low.x - beyond : walls.low.x,
           floor.low.y < walls.low.y ? floor.low.y - beyond : walls.low.y},
          {floor.high.x > walls.high.x ? floor.high.x + beyond : walls.high.x,
           floor.high.y > walls.high.y ? floor.high.y + beyond : walls.high.y}};
}

// Counts the unknown cells of `building` that are behind `frontiers`.
int CountHidden(Plots plots, std::span<const Point2> frontiers, const Extent& building) {
  constexpr std::array<Cell, 4> kBeside = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  std::deque<std::pair<Cell, double>> open;
  for (const Point2& frontier : frontiers) open.emplace_back(plots.layout().CellAt(frontier), 0);
  int hidden = 0;
  for (; !open.empty(); open.pop_front()) {
    const auto [from, metres] = open.front();
    for (const Cell side : kBeside) {
      const Cell plot = from + side;
      const int8_t unknown = plots.ValueOr(plot, kShut);
      if (unknown == kShut || (unknown == 0 && metres >= kAroundFrontierM)) continue;
      if (!building.Holds(plot)) continue;
      hidden += unknown;
      plots[plot] = kShut;
      open.emplace_back(plot, metres + plots.layout().resolution_m);
    }
  }
  return hidden;
}

}  // namespace

FloorTally TallyFloor(const OccupancyGrid& map, std::span<const Point2> frontiers, const Polygon& boundary,
                      std::span<const Polygon> keep_out) {
  const Plots blank = BlankPlots(map.layout(), boundary, keep_out);
  Plots plots = blank;
  const Cell first = plots.layout().CellAt(map.layout().CentreOf({0, 0}));
  Extent walls;
  Extent floor;
  int mapped = 0;
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const Occupancy state = map[{x, y}];
      if (state == Occupancy::kUnknown) continue;
      const Cell plot = first + Cell{x / kCellsInPlot, y / kCellsInPlot};
      (state == Occupancy::kFree ? floor : walls).Add(plot);
      plots[plot] =
          state == Occupancy::kOccupied || plots[plot] == kShut ? kShut : static_cast<int8_t>(plots[plot] - 1);
      if (state == Occupancy::kFree && blank[plot] != kShut) ++mapped;
    }
  }
  const auto beyond = static_cast<int>(kBeyondKnownM / plots.layout().resolution_m);
  const Extent building =
      boundary.empty() ? BuildingOf(walls, floor, beyond) : Extent{{0, 0}, {plots.width(), plots.height()}};
  const double cell_m2 = map.layout().resolution_m * map.layout().resolution_m;
  const int hidden = CountHidden(std::move(plots), frontiers, building);
  return {.mapped_m2 = mapped * cell_m2, .hidden_m2 = hidden * cell_m2};
}

}  // namespace covey
