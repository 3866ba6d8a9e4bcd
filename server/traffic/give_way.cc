#include "server/traffic/give_way.h"

#include <algorithm>
#include <limits>

#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kWarningM = 5;        // Of route, which gives a robot time to move before the other arrives.
constexpr double kInTheWayGapM = 0.1;  // Between the two bodies.
constexpr double kAsideGapM = 0.35;    // Wider, since a robot stops a little short of its goal.
constexpr double kBlockingGapM = 1;
constexpr float kFurthestAsideM = 30;

// The gap that `other` would leave, in the next `ahead_m` of its route, beside `robot` standing at `place`.
double GapTo(const Traveller& other, double ahead_m, const Traveller& robot, const Point2& place) {
  if (other.name == robot.name || other.route.empty()) return std::numeric_limits<double>::infinity();
  const Point2 nearest = PointAlong(other.route, ProgressAlong(other.route, place, 0, ahead_m));
  return (nearest - place).norm() - robot.radius_m() - other.radius_m();
}

}  // namespace

bool IsInTheWay(const Traveller& robot, std::span<const Traveller> fleet) {
  return std::ranges::any_of(
      fleet, [&](const Traveller& other) { return GapTo(other, kWarningM, robot, robot.position()) < kInTheWayGapM; });
}

bool HasTrafficNear(const Traveller& robot, std::span<const Traveller> fleet) {
  return std::ranges::any_of(fleet, [&](const Traveller& other) {
    return other.name != robot.name && !other.route.empty() &&
           Distance(other.map_from_body, robot.map_from_body) < kTrafficRangeM;
  });
}

std::optional<Point2> PlaceOfStranger(const Traveller& robot, std::span<const Traveller> fleet) {
  const auto is_near = [&](const Traveller& other) {
    return other.name != robot.name &&
           Distance(other.map_from_body, robot.map_from_body) < robot.radius_m() + other.radius_m() + kBlockingGapM;
  };
  if (std::ranges::any_of(fleet, is_near)) return std::nullopt;
  return PointAlong(robot.route, 2 * robot.radius_m() + kInTheWayGapM);
}

std::vector<Point2> RouteAside(Traveller robot, std::span<const Traveller> fleet, const Terrain& terrain,
                               const TrafficOptions& options) {
  robot.yielding = true;
  const CostGrid roads = RoadsWithin({robot.position(), kFurthestAsideM}, robot, fleet, terrain, options);
  const GridLayout& layout = roads.layout();
  const CostField field = CostField::Flood(roads, layout.CellAt(robot.position()), kFurthestAsideM);
  Cell best;
  float best_m = kUnreachable;
  ForEachCell(layout, {robot.position(), kFurthestAsideM}, [&](Cell cell) {
    if (field.CostTo(cell) >= best_m) return;
    const auto is_clear = [&](const Traveller& other) {
      return GapTo(other, std::numeric_limits<double>::infinity(), robot, layout.CentreOf(cell)) >= kAsideGapM;
    };
    if (!std::ranges::all_of(fleet, is_clear)) return;
    best = cell;
    best_m = field.CostTo(cell);
  });
  if (best_m == kUnreachable) return {};
  return SimplifyToLegs(roads, field.PathTo(best));
}

}  // namespace covey
