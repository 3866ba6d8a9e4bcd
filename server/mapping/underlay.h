// A saved map on the merged map's cells, for what the robots see to be drawn over.
#pragma once

#include <span>

#include "shared/grid/floor_plan.h"

namespace covey {

class Underlay {
 public:
  Underlay(const FloorPlan& plan, double resolution_m);

  // A whole number of tiles. A drawn floor has a wall all round it.
  const OccupancyGrid& grid() const { return grid_; }

  // Fills in a run of cells along x, as robots have seen them, for routes to be planned on. The saved walls stay, since
  // some are there only to be kept behind. `first` is the centre of the first cell.
  void ShowThrough(const Point2& first, std::span<Occupancy> seen) const;

  // A new version: what has been seen replaces what was saved, except off a drawn floor. `seen` is on the same lattice.
  OccupancyGrid Updated(const OccupancyGrid& seen) const;

 private:
  OccupancyGrid grid_;
  bool drawn_;
};

}  // namespace covey
