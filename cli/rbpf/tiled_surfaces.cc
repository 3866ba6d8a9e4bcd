#include "cli/rbpf/tiled_surfaces.h"

#include <algorithm>
#include <vector>

namespace covey {
namespace {

Cell TileAt(const Point2& point) { return GridLayout{.resolution_m = 2}.CellAt(point); }

}  // namespace

SurfaceMap TiledSurfaces::Near(std::span<const SurfacePoint> points, const Pose2& map_from_points) const {
  constexpr double kSlackM = 0.4;
  std::vector<Cell> wanted;
  for (const SurfacePoint& point : points) {
    const Point2 position = map_from_points * point.position.cast<double>().eval();
    const Cell first = TileAt(position - Point2::Constant(kSlackM));
    const Cell last = TileAt(position + Point2::Constant(kSlackM));
    for (const Cell tile : {first, Cell{first.x, last.y}, Cell{last.x, first.y}, last}) {
      const auto place = std::ranges::lower_bound(wanted, tile);
      if (place == wanted.end() || *place != tile) wanted.insert(place, tile);
    }
  }
  SurfacePoints near;
  for (const Cell tile : wanted) {
    if (const auto found = tiles_.find(tile); found != tiles_.end()) {
      near.insert(near.end(), found->second->begin(), found->second->end());
    }
  }
  return SurfaceMap(near);
}

void TiledSurfaces::Insert(std::span<const SurfacePoint> points, const Pose2& map_from_points) {
  SurfacePoints moved;
  moved.reserve(points.size());
  for (const SurfacePoint& point : points) moved.push_back(map_from_points * point);
  const std::vector<int32_t> nearest = Near(points, map_from_points).FindNearest(moved);
  for (size_t i = 0; i < moved.size(); ++i) {
    if (nearest[i] != SurfaceMap::kNone) continue;
    std::shared_ptr<SurfacePoints>& tile = tiles_[TileAt(moved[i].position.cast<double>())];
    if (tile.use_count() != 1) tile = std::make_shared<SurfacePoints>(tile ? *tile : SurfacePoints());
    tile->push_back(moved[i]);
  }
}

size_t TiledSurfaces::TilesSharedWith(const TiledSurfaces& other) const {
  return std::ranges::count_if(tiles_, [&](const auto& entry) {
    const auto found = other.tiles_.find(entry.first);
    return found != other.tiles_.end() && found->second == entry.second;
  });
}

}  // namespace covey
