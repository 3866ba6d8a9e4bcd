#include "shared/grid/distance_transform.h"

#include <algorithm>
#include <limits>

namespace covey {
namespace {

using Row = Eigen::Map<Eigen::ArrayXf>;

// Distances within each column first, then the best column within reach. Both passes work on whole rows, which Eigen
// vectorises.
template <typename T>
Grid<float> DistanceTo(const Grid<T>& grid, T unmarked_below, double limit_m) {
  const auto resolution = static_cast<float>(grid.layout().resolution_m);
  const auto limit = static_cast<float>(limit_m);
  const int width = grid.width();
  Grid<float> metres(grid.layout());
  if (metres.cells().empty()) return metres;
  std::ranges::transform(grid.cells(), metres.cells().begin(),
                         [&](T cell) { return cell < unmarked_below ? limit : 0; });

  const auto row = [&](int y) { return Row(&metres[{0, y}], width); };
  for (int y = 1; y < grid.height(); ++y) row(y) = row(y).min(row(y - 1) + resolution);
  for (int y = grid.height() - 2; y >= 0; --y) row(y) = row(y).min(row(y + 1) + resolution);

  const int reach = static_cast<int>(std::min<double>(width - 1, limit_m / resolution));
  // With a margin on either side, one pass serves for a shift both ways.
  Eigen::ArrayXf in_column = Eigen::ArrayXf::Constant(width + 2 * reach, std::numeric_limits<float>::infinity());
  Eigen::ArrayXf best(width);
  for (int y = 0; y < grid.height(); ++y) {
    if (row(y).minCoeff() >= limit) continue;
    best = in_column.segment(reach, width) = row(y).square();
    for (int shift = 1; shift <= reach; ++shift) {
      const float sideways = static_cast<float>(shift * shift) * resolution * resolution;
      best = best.min(in_column.segment(reach - shift, width).min(in_column.segment(reach + shift, width)) + sideways);
    }
    row(y) = best.sqrt().min(limit);
  }
  return metres;
}

}  // namespace

Grid<float> DistanceTransform(const Grid<uint8_t>& marks, double limit_m) {
  return DistanceTo<uint8_t>(marks, 1, limit_m);
}

Grid<float> DistanceToOccupied(const OccupancyGrid& map, double limit_m) {
  return DistanceTo(map, Occupancy::kOccupied, limit_m);
}

}  // namespace covey
