// One map at one moment, for jobs to read while mapping goes on.
#pragma once

#include <cstdint>

#include "server/mapping/anchor.h"
#include "shared/grid/grid.h"
#include "shared/messages/operator.h"

namespace covey {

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
};

}  // namespace covey
