// A finished map, as it is saved and localised in.
#pragma once

#include <optional>

#include "shared/geometry/geo_origin.h"
#include "shared/grid/grid.h"

namespace covey {

struct FloorPlan {
  OccupancyGrid grid;
  double yaw = 0;  // Of the grid's frame in the map's. They share an origin.
  std::optional<GeoOrigin> origin;
  // The edges of its floor, such as a road's, may be no more than lines. Robots keep within them whatever their lidars
  // see, and no scan erases them.
  bool drawn = false;

  Pose2 map_from_grid() const { return {0, 0, yaw}; }
  Occupancy At(const Point2& in_map) const {
    return grid.ValueOr(grid.layout().CellAt(map_from_grid().Unrotate(in_map)), Occupancy::kUnknown);
  }

  bool operator==(const FloorPlan& other) const;
};

// The smallest layout that holds every known cell of `plan`, on a lattice through the map's origin, and is a whole
// number of blocks of `block_cells` each way.
GridLayout LayoutAround(const FloorPlan& plan, double resolution_m, int block_cells = 1);

// `plan` on other cells, in the map's frame. No wall is lost for being thinner than they are.
OccupancyGrid Resample(const FloorPlan& plan, const GridLayout& layout);

// The cells of `plan`, resampled if its grid is turned.
OccupancyGrid InMapFrame(const FloorPlan& plan);

double FreeAreaOf(const OccupancyGrid& grid);

}  // namespace covey
