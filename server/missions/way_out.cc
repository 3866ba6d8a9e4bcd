#include "server/missions/way_out.h"

#include <algorithm>
#include <cmath>

#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kWayOutStepM = 0.25;
constexpr double kFarthestWayOutM = 50;
constexpr double kRoomOutsideM = 0.3;

bool HasRoomAt(const Disc& place, const OccupancyGrid& map) {
  bool has_room = map.ValueOr(map.layout().CellAt(place.centre), Occupancy::kOccupied) != Occupancy::kOccupied;
  if (has_room) ForEachCell(map.layout(), place, [&](Cell cell) { has_room &= map[cell] != Occupancy::kOccupied; });
  return has_room;
}

}  // namespace

std::optional<Point2> FindWayOut(const Traveller& robot, std::span<const Traveller> fleet,
                                 std::span<const Polygon> zones, const OccupancyGrid& map) {
  const double room_m = robot.radius_m() + kRoomOutsideM;
  const auto is_open = [&](Cell cell, double /*metres*/) {
    return map.ValueOr(cell, Occupancy::kUnknown) != Occupancy::kOccupied;
  };
  std::optional<Point2> out_of_sight;
  for (int ring = 1; ring * kWayOutStepM <= kFarthestWayOutM; ++ring) {
    const auto places = static_cast<int>(2 * kPi * ring);
    for (int i = 0; i < places; ++i) {
      const double bearing = 2 * kPi * i / places;
      const Point2 place = robot.position() + Point2(std::cos(bearing), std::sin(bearing)) * (ring * kWayOutStepM);
      const auto is_near = [&](const Polygon& zone) { return SignedDistance(zone, place) < room_m; };
      const auto is_on = [&](const Traveller& one) {
        return (one.position() - place).norm() < room_m + one.radius_m();
      };
      if (map.ValueOr(map.layout().CellAt(place), Occupancy::kUnknown) != Occupancy::kFree) continue;
      if (std::ranges::any_of(zones, is_near) || std::ranges::any_of(fleet, is_on)) continue;
      if (!HasRoomAt({place, robot.radius_m()}, map)) continue;
      if (WalkRay(map.layout(), robot.position(), place, is_open)) return place;
      if (!out_of_sight) out_of_sight = place;
    }
  }
  return out_of_sight;
}

}  // namespace covey
