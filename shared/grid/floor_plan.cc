#include "shared/grid/floor_plan.h"

#include <Eigen/Geometry>
#include <algorithm>

namespace covey {

bool FloorPlan::operator==(const FloorPlan& other) const {
  const GridLayout& own = grid.layout();
  const GridLayout& others = other.grid.layout();
  return own.origin == others.origin && own.resolution_m == others.resolution_m && own.width == others.width &&
         yaw == other.yaw && origin == other.origin && drawn == other.drawn &&
         std::ranges::equal(grid.cells(), other.grid.cells());
}

GridLayout LayoutAround(const FloorPlan& plan, double resolution_m, int block_cells) {
  const GridLayout& source = plan.grid.layout();
  const Pose2 map_from_grid = plan.map_from_grid();
  const auto is_known = [](Occupancy cell) { return cell != Occupancy::kUnknown; };
  Eigen::AlignedBox2d known;
  for (int y = 0; y < source.height; ++y) {
    const std::span<const Occupancy> row = plan.grid.cells().subspan(source.IndexOf({0, y}), source.width);
    const int first = static_cast<int>(std::find_if(row.begin(), row.end(), is_known) - row.begin());
    if (first == source.width) continue;
    const int last = static_cast<int>(row.rend() - std::find_if(row.rbegin(), row.rend(), is_known)) - 1;
    for (const int x : {first, last}) known.extend(map_from_grid * source.CentreOf({x, y}));
  }
  if (known.isEmpty()) known.extend(Point2::Zero());
  const Point2 rim = Point2::Constant(source.resolution_m + resolution_m);
  const GridLayout blocks{.resolution_m = resolution_m * block_cells};
  const Cell first = blocks.CellAt(known.min() - rim);
  const Cell size = blocks.CellAt(known.max() + rim) - first + Cell{1, 1};
  return {Point2(first.x, first.y) * blocks.resolution_m, resolution_m, size.x * block_cells, size.y * block_cells};
}

OccupancyGrid Resample(const FloorPlan& plan, const GridLayout& layout) {
  const GridLayout& source = plan.grid.layout();
  const Pose2 map_from_grid = plan.map_from_grid();
  OccupancyGrid grid(layout);
  for (int y = 0; y < layout.height; ++y) {
    for (int x = 0; x < layout.width; ++x) {
      const Cell cell = source.CellAt(map_from_grid.Unrotate(layout.CentreOf({x, y})));
      grid[{x, y}] = plan.grid.ValueOr(cell, Occupancy::kUnknown);
    }
  }
  for (size_t i = 0; i < source.size(); ++i) {
    if (plan.grid.cells()[i] != Occupancy::kOccupied) continue;
    const Cell cell = layout.CellAt(map_from_grid * source.CentreOf(source.CellOf(i)));
    if (layout.Contains(cell)) grid[cell] = Occupancy::kOccupied;
  }
  return grid;
}

OccupancyGrid InMapFrame(const FloorPlan& plan) {
  return plan.yaw == 0 ? plan.grid : Resample(plan, LayoutAround(plan, plan.grid.layout().resolution_m));
}

double FreeAreaOf(const OccupancyGrid& grid) {
  const double cell_m = grid.layout().resolution_m;
  return static_cast<double>(std::ranges::count(grid.cells(), Occupancy::kFree)) * cell_m * cell_m;
}

}  // namespace covey
