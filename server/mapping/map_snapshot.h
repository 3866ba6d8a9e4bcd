// One map at one moment, for jobs to read while mapping goes on.
#pragma once

#include <cstdint>
#include <vector>

#include "server/mapping/anchor.h"
#include "shared/grid/grid.h"
#include "shared/messages/operator.h"

namespace covey {

// A cell of the map in which a camera has found something.
struct ObstacleCell {
  Point2 centre = Point2::Zero();
  double headroom_m = 0;

  // A robot of unknown height, which is zero, fits under nothing.
  bool Bars(double robot_height_m) const { return robot_height_m <= 0 || robot_height_m >= headroom_m; }
};

struct MapSnapshot {
  static constexpr int kTileCells = 64;

  MapId id = 0;
  // A whole number of tiles, on a lattice through the map's origin. Everything off it is unknown, and free space may
  // reach its very edge.
  OccupancyGrid grid;
  SubmapFrames frames;
  uint64_t revision = 0;          // Greater in each snapshot that differs from the last.
  Grid<uint64_t> tile_revisions;  // One cell for each tile: the revision at which its occupancy last changed.
  double free_m2 = 0;
  std::vector<ObstacleCell> obstacles;  // They are no part of `grid`, which is what the lidars saw.
};

}  // namespace covey
