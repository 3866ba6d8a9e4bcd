#include "server/traffic/keep_out.h"

#include <algorithm>
#include <array>

#include "shared/geometry/zone.h"
#include "shared/grid/fill.h"
#include "shared/messages/keep_out.h"
#include "shared/rpc/limits.h"

namespace covey {
namespace {

constexpr double kFenceBeyondMapM = 40;  // An errand's route may go round the outside of all that is known.

bool IsLastKnownFloor(const OccupancyGrid& grid, Cell cell) {
  constexpr std::array<Cell, 4> kBeside = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  return grid[cell] == Occupancy::kFree && std::ranges::any_of(kBeside, [&](Cell side) {
           return grid.ValueOr(cell + side, Occupancy::kUnknown) == Occupancy::kUnknown;
         });
}

}  // namespace

std::vector<Polygon> FencedZonesOf(const MissionSpec& spec) {
  std::vector<Polygon> zones;
  zones.reserve(spec.keep_out.size());
  for (const Polygon& zone : spec.keep_out) {
    zones.push_back(Grown(zone, kKeepOutMarginM));
    for (Point2& corner : zones.back()) corner = corner.cwiseMax(-kMaxCoordinateM).cwiseMin(kMaxCoordinateM);
  }
  return zones;
}

std::shared_ptr<const MapSnapshot> WithKeepOut(std::shared_ptr<const MapSnapshot> map, std::span<const Polygon> zones) {
  if (zones.empty()) return map;
  auto fenced = std::make_shared<MapSnapshot>(*map);
  const GridLayout& layout = map->grid.layout();
  const Point2 half = Point2(layout.width, layout.height) * layout.resolution_m / 2;
  for (const Polygon& zone : zones) {
    for (const Point2& post :
         PointsAlongEdges(zone, layout.origin + half, half.norm() + kFenceBeyondMapM, layout.resolution_m)) {
      fenced->obstacles.push_back({.centre = post});
    }
    ForEachRunInside(layout, zone, [&](Cell first, int count) {
      for (Cell cell = first; cell.x < first.x + count; ++cell.x) {
        if (IsLastKnownFloor(map->grid, cell)) fenced->obstacles.push_back({.centre = layout.CentreOf(cell)});
      }
    });
  }
  return fenced;
}

}  // namespace covey
