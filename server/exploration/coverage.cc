#include "server/exploration/coverage.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <utility>

#include "shared/grid/fill.h"

namespace covey {
namespace {

constexpr int kCellsInPlot = 5;
constexpr double kBeyondKnownM = 5;  // An opening at the edge of the map is taken to hide a room this deep.
constexpr double kFarthestBoundaryM = 100;
constexpr double kAroundFrontierM =
    1.5;  // A frontier is given as one point, and may lie on both sides of a strip of floor.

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

// Counts the unknown cells behind `frontiers`: in any plot from `low` to `high`, and in others that are not far behind.
int CountHidden(Plots plots, std::span<const Point2> frontiers, Cell low, Cell high) {
  constexpr std::array<Cell, 4> kBeside = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  std::deque<std::pair<Cell, double>> open;
  for (const Point2& frontier : frontiers) open.emplace_back(plots.layout().CellAt(frontier), 0);
  int hidden = 0;
  for (; !open.empty(); open.pop_front()) {
    const auto [from, metres] = open.front();
    for (const Cell side : kBeside) {
      const Cell plot = from + side;
      const int8_t unknown = plots.ValueOr(plot, kShut);
      const bool is_within = plot.x >= low.x && plot.y >= low.y && plot.x <= high.x && plot.y <= high.y;
      if (unknown == kShut || (unknown == 0 && metres >= kAroundFrontierM)) continue;
      if (!is_within && metres >= kBeyondKnownM) continue;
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
  Cell low{plots.width(), plots.height()};
  Cell high;
  int mapped = 0;
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const Occupancy state = map[{x, y}];
      if (state == Occupancy::kUnknown) continue;
      const Cell plot = first + Cell{x / kCellsInPlot, y / kCellsInPlot};
      low = {std::min(low.x, plot.x), std::min(low.y, plot.y)};
      high = {std::max(high.x, plot.x), std::max(high.y, plot.y)};
      plots[plot] =
          state == Occupancy::kOccupied || plots[plot] == kShut ? kShut : static_cast<int8_t>(plots[plot] - 1);
      if (state == Occupancy::kFree && blank[plot] != kShut) ++mapped;
    }
  }
  if (!boundary.empty()) {
    low = {};
    high = {plots.width(), plots.height()};
  }
  const double cell_m2 = map.layout().resolution_m * map.layout().resolution_m;
  const int hidden = CountHidden(std::move(plots), frontiers, low, high);
  return {.mapped_m2 = mapped * cell_m2, .hidden_m2 = hidden * cell_m2};
}

}  // namespace covey
