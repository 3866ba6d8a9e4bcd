#include "server/missions/known_floor.h"

#include <algorithm>

namespace covey {
namespace {

constexpr double kUnseenAroundM = 0.5;

}  // namespace

std::shared_ptr<const MapSnapshot> KnownFloorOf(const MapSnapshot& map, const std::vector<Disc>& ends) {
  auto known = std::make_shared<MapSnapshot>(map);
  std::ranges::replace(known->grid.cells(), Occupancy::kUnknown, Occupancy::kOccupied);
  for (const Disc& end : ends) {
    ForEachCell(map.grid.layout(), {end.centre, end.radius_m + kUnseenAroundM},
                [&](Cell cell) { known->grid[cell] = map.grid[cell]; });
  }
  return known;
}

}  // namespace covey
