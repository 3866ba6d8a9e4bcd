#include "server/traffic/detour.h"

#include <algorithm>
#include <optional>

#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kRejoinM = 2.5;
constexpr double kRejoinSwingM = 1;  // How far the new part may stray.
constexpr double kPastLaneM = 8;
constexpr double kLaneSwingM = 6;
constexpr double kLongestPartM = 30;
constexpr double kPlugRadii = 3;  // Of a disc that shuts a lane.

std::vector<Point2> Respliced(const Traveller& robot, double join_m, double swing_m, const std::optional<Disc>& shut,
                              const Terrain& terrain, const TrafficOptions& options) {
  const Point2 join = PointAlong(robot.route, join_m);
  const Disc around{(robot.position() + join) / 2, std::min(join_m, LengthOf(robot.route)) / 2 + swing_m};
  CostGrid roads = RoadsWithin(around, robot, {}, terrain, options);
  const GridLayout layout = roads.layout();
  if (shut) ForEachCell(layout, *shut, [&](Cell cell) { roads[cell] = kBlocked; });
  std::vector<Point2> route =
      SimplifyToLegs(roads, FindPath(roads, layout.CellAt(robot.position()), layout.CellAt(join)));
  if (route.empty()) return {};
  route.back() = join;
  for (size_t i = 1; i < robot.route.size(); ++i) {
    join_m -= (robot.route[i] - robot.route[i - 1]).norm();
    if (join_m < 0) route.push_back(robot.route[i]);
  }
  return route;
}

}  // namespace

std::vector<Point2> RouteRejoined(const Traveller& robot, const Terrain& terrain, const TrafficOptions& options) {
  return Respliced(robot, kRejoinM, kRejoinSwingM, std::nullopt, terrain, options);
}

std::vector<Point2> RouteRoundLane(const Meeting& meeting, const Traveller& robot, const Terrain& terrain,
                                   const TrafficOptions& options) {
  const double join_m = meeting.own_m + meeting.length_m + kPastLaneM;
  if (join_m > kLongestPartM) return {};
  const Disc plug{PointAlong(robot.route, meeting.own_m + meeting.length_m / 2), kPlugRadii * robot.radius_m()};
  return Respliced(robot, join_m, kLaneSwingM, plug, terrain, options);
}

}  // namespace covey
