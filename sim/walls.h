// The solid cells of a floor plan, arranged for casting rays and testing bodies.
#pragma once

#include <cstdint>

#include "shared/geometry/polygon.h"
#include "shared/grid/grid.h"

namespace covey {

class Walls {
 public:
  // Every cell that is not free, and everything off the grid, is solid.
  Walls(const OccupancyGrid& floor, const Pose2& world_from_floor);

  bool OnGrid(const Point2& point) const;
  // The exact distance to the first solid cell along a ray, or infinity if none is within `limit_m`. `direction` is a
  // unit vector.
  double RangeAlong(const Point2& origin, const Point2& direction, double limit_m) const;
  bool Overlap(const Footprint& footprint, const Pose2& world_from_body) const;

 private:
  Pose2 floor_from_world_;
  // How many king's moves each cell is from a solid one, so that a ray can cross open floor in a few strides.
  Grid<uint8_t> room_;
};

}  // namespace covey
