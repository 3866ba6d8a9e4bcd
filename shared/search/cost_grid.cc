#include "shared/search/cost_grid.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace covey {

double Inflation::Reach() const { return blocked_m + decay_m * std::log(std::max(1.0, peak * kCostPerMetre) * 1.1); }

CostGrid Inflate(const Grid<float>& clearance_m, const Inflation& inflation) {
  // A table spares a call of exp() for each cell.
  constexpr int kTableSize = 256;
  const double step_m = (inflation.Reach() - inflation.blocked_m) / kTableSize;
  std::vector<uint8_t> table(kTableSize + 1);
  for (int i = 0; i < kTableSize; ++i) {
    const double cost = inflation.peak * kCostPerMetre * std::exp(-i * step_m / inflation.decay_m);
    table[i] = static_cast<uint8_t>(std::min<double>(cost, kBlocked - 1));
  }

  const auto blocked_m = static_cast<float>(inflation.blocked_m);
  const auto steps_per_m = static_cast<float>(1 / step_m);
  CostGrid costs(clearance_m.layout());
  std::ranges::transform(clearance_m.cells(), costs.cells().begin(), [&](float metres) {
    if (metres < blocked_m) return kBlocked;
    return table[static_cast<int>(std::min<float>((metres - blocked_m) * steps_per_m, kTableSize))];
  });
  return costs;
}

std::optional<Cell> NearestOpenCell(const CostGrid& costs, const Point2& point, double radius_m) {
  const GridLayout& layout = costs.layout();
  const Cell centre = layout.CellAt(point);
  if (IsOpen(costs, centre)) return centre;
  const int reach = static_cast<int>(std::ceil(radius_m / layout.resolution_m));
  std::optional<Cell> nearest;
  for (int y = centre.y - reach; y <= centre.y + reach; ++y) {
    for (int x = centre.x - reach; x <= centre.x + reach; ++x) {
      if (!IsOpen(costs, {x, y})) continue;
      const double metres = (layout.CentreOf({x, y}) - point).norm();
      if (metres >= radius_m) continue;
      radius_m = metres;
      nearest = Cell{x, y};
    }
  }
  return nearest;
}

}  // namespace covey
