// A saved map, prepared for comparing scans with.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "agent/localization/glimpse.h"
#include "shared/grid/floor_plan.h"
#include "shared/matching/surface_map.h"

namespace covey {

// How sight lines lie in the map. A line that ends near a surface, and not on it, is shared between the first two.
struct Tally {
  double on = 0;        // They end on a surface.
  double short_of = 0;  // They end on free floor, as at a person or at furniture that has moved.
  double through = 0;   // They pass through a wall.
  double off_map = 0;   // They end where the map knows nothing.

  double judged() const { return on + short_of + through; }
  double total() const { return judged() + off_map; }
  // Things are put down more often than walls are taken away.
  double cost() const { return short_of + off_map + 2 * through; }
};

// All is in the map's frame.
class ReferenceMap {
 public:
  static constexpr double kFieldReachM = 0.4;

  explicit ReferenceMap(std::shared_ptr<const FloorPlan> plan);

  const FloorPlan& plan() const { return *plan_; }

  // The edges of the free floor.
  const SurfaceMap& surfaces() const { return surfaces_; }

  // The likelihood field: centimetres to the nearest surface, up to `kFieldReachM`.
  uint8_t CentimetresFromSurface(const Point2& point) const {
    return field_.ValueOr(field_.layout().CellAt(point), kFieldReachCm);
  }

  // Gives up, with what it has so far, once the cost exceeds `most_cost`. If it `may_stretch`, lines that end far
  // from their frame's origin may lie farther from a surface.
  Tally Weigh(std::span<const SightLine> lines, const Pose2& map_from_lines, double most_cost = HUGE_VAL,
              bool may_stretch = false) const;

 private:
  static constexpr auto kFieldReachCm = static_cast<uint8_t>(100 * kFieldReachM);

  bool PassesThroughWall(const Point2& from, const Point2& to) const;

  std::shared_ptr<const FloorPlan> plan_;
  SurfaceMap surfaces_;
  Grid<uint8_t> field_;
};

}  // namespace covey
