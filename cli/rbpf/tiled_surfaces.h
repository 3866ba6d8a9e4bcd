// One particle's map. Copies share their tiles until one of them writes.
#pragma once

#include <map>
#include <memory>
#include <span>

#include "shared/grid/grid.h"
#include "shared/matching/surface_map.h"

namespace covey {

class TiledSurfaces {
 public:
  // Whatever could be matched with these points.
  SurfaceMap Near(std::span<const SurfacePoint> points, const Pose2& map_from_points) const;

  // Adds the points that lie on no surface yet. The first visit to a place stands, so that later ones cannot drag it.
  void Insert(std::span<const SurfacePoint> points, const Pose2& map_from_points);

  size_t TilesSharedWith(const TiledSurfaces& other) const;

 private:
  std::map<Cell, std::shared_ptr<SurfacePoints>> tiles_;
};

}  // namespace covey
