// Frontiers: where known floor meets unknown space that is worth a look.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "server/traffic/terrain.h"
#include "shared/config/option_table.h"

namespace covey {

struct FrontierOptions {
  double min_opening_m = 0.3;
  double min_unknown_m2 = 0.1;
  double cluster_radius_m = 1.0;
  double peep_range_m = 2;

  void Declare(const OptionTable& table);
};

// Detectors keep one frontier point in each square of this many cells.
inline constexpr int kPointSpacingCells = 4;

struct Frontier {
  Point2 centre = Point2::Zero();  // May be nowhere near unknown space, as in the middle of a ring.
  std::vector<Point2> points;      // On frontier cells, nearest to the centre first.
};

// Whether `cell` is free, inside the boundary, clear of walls, and beside enough unknown space.
bool IsFrontier(Cell cell, const Terrain& terrain, const FrontierOptions& options);

// The nearest frontier cell within `disc`.
std::optional<Cell> FrontierIn(const Disc& disc, const Terrain& terrain, const FrontierOptions& options);

// Groups points by mean shift.
std::vector<Frontier> ClusterFrontiers(std::vector<Point2> points, const FrontierOptions& options);

}  // namespace covey
