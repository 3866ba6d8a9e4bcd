#include "server/exploration/view.h"

#include <limits>

#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kStandOffM = 0.3;  // From the robot's side to the frontier, at best.
constexpr int kRings = 4;           // Of candidates, at multiples of half the best distance.
constexpr int kBearings = 16;
constexpr double kAlreadyThereM = 0.35;  // A robot may think that it is at a goal this near already.
constexpr double kLookIntoM = 0.3;
constexpr double kMeetingGapM = 0.65;
constexpr double kAroundTargetM = 0.25;  // Covers the frontier cells that a point stands for.
constexpr double kStraightenM = 0.5;     // A robot ends a leg this long facing along it.
// What a candidate loses, in metres from the best distance, for each metre from the robot and each unit of penalty.
constexpr double kTravelWeight = 0.5;
constexpr double kPenaltyWeight = 0.3;

// The offsets of the candidates from a target, in units of the best distance.
const std::vector<Point2>& CandidateOffsets() {
  static const std::vector<Point2> offsets = [] {
    std::vector<Point2> rings = {Point2::Zero()};
    for (int ring = 1; ring <= kRings; ++ring) {
      for (int i = 0; i < kBearings; ++i) rings.emplace_back(UnitVector(2 * kPi * i / kBearings) * ring / 2.0);
    }
    return rings;
  }();
  return offsets;
}

// A point a little way into the unknown space beside `target`.
Point2 PointBeyond(const Point2& target, const Terrain& terrain) {
  const Cell centre = terrain.layout().CellAt(target);
  Point2 outwards = Point2::Zero();
  for (int y = -2; y <= 2; ++y) {
    for (int x = -2; x <= 2; ++x) {
      if (terrain.At(centre + Cell{x, y}) == Occupancy::kUnknown) outwards += Point2(x, y);
    }
  }
  return target + outwards.normalized() * kLookIntoM;
}

bool IsInSight(const Point2& from, const Point2& to, const Terrain& terrain) {
  return WalkRay(terrain.layout(), from, to, [&](Cell cell, double) { return terrain.At(cell) == Occupancy::kFree; });
}

View ViewFrom(const Point2& position, const Point2& target, const Capabilities& robot, const Terrain& terrain) {
  View view{.target = target, .position = position};
  if (!SeesAllRound(robot)) {
    view.yaw = WrapAngle(Bearing(PointBeyond(target, terrain) - position) - robot.lidar_yaw);
  }
  return view;
}

bool IsFacing(double yaw, const View& view, const Capabilities& robot) {
  return !view.yaw || std::abs(WrapAngle(*view.yaw - yaw)) < robot.lidar_fov / 4;
}

// Whether the robot has that view now, so that going there would show nothing new.
bool HasView(const Traveller& robot, const View& view) {
  return (view.position - robot.position()).norm() <= kAlreadyThereM &&
         IsFacing(robot.map_from_body.yaw(), view, robot.capabilities);
}

// Whether the robot could drive on into the unknown at `target`, and not just look into it. All floor that it can reach
// lies beyond such places.
bool IsWayOn(const Point2& target, const CostGrid& roads, const Terrain& terrain, const FrontierOptions& options) {
  bool found = false;
  ForEachCell(roads.layout(), {target, kAroundTargetM}, [&](Cell cell) {
    found = found || (IsOpen(roads, cell) &&
                      IsFrontier(terrain.layout().CellAt(roads.layout().CentreOf(cell)), terrain, options));
  });
  return found;
}

std::optional<View> FindViewOf(const Point2& target, const Traveller& robot, const CostGrid& roads,
                               const Terrain& terrain, const AttemptHistory& history) {
  const double best_distance_m = robot.radius_m() + kStandOffM;
  const double inner_radius_m = robot.capabilities.footprint.InnerRadius();
  std::optional<View> best;
  double least_loss = std::numeric_limits<double>::infinity();
  for (const Point2& offset : CandidateOffsets()) {
    const Cell cell = roads.layout().CellAt(target + offset * best_distance_m);
    const Point2 position = roads.layout().CentreOf(cell);
    if (!IsOpen(roads, cell) || terrain.BoundedRoomAt(terrain.layout().CellAt(position)) < inner_radius_m) continue;
    const double loss = std::abs(offset.norm() - 1) * best_distance_m +
                        kTravelWeight * (position - robot.position()).norm() +
                        kPenaltyWeight * roads[cell] / kCostPerMetre;
    if (loss >= least_loss || !IsInSight(position, target, terrain)) continue;
    const View view = ViewFrom(position, target, robot.capabilities, terrain);
    if (HasView(robot, view) || history.LookedInVain(target, position)) continue;
    best = view;
    least_loss = loss;
  }
  return best;
}

}  // namespace

bool SeesAllRound(const Capabilities& robot) { return robot.lidar_fov >= Radians(355); }

std::optional<View> FindView(const Frontier& frontier, const Traveller& robot, const CostGrid& roads,
                             const Terrain& terrain, const AttemptHistory& history, const FrontierOptions& options) {
  for (const Point2& target : frontier.points) {
    const bool is_near = (target - robot.position()).norm() < options.peep_range_m;
    if (!is_near && !IsWayOn(target, roads, terrain, options)) continue;
    if (!history.MayTry(robot.name, target)) continue;
    if (std::optional<View> view = FindViewOf(target, robot, roads, terrain, history)) return view;
  }
  return std::nullopt;
}

std::optional<View> FindViewOfRobot(const Disc& other, const Point2& side, const Traveller& robot,
                                    const CostGrid& roads, const Terrain& terrain) {
  const double apart_m = other.radius_m + robot.radius_m() + kMeetingGapM;
  for (int i = 1; i <= kBearings; ++i) {
    const int steps = i % 2 == 0 ? i / 2 : -i / 2;  // To the left and the right in turn.
    const double bearing = Bearing(side - other.centre) + 2 * kPi * steps / kBearings;
    View view{.target = other.centre, .position = other.centre + UnitVector(bearing) * apart_m};
    if (!IsOpen(roads, roads.layout().CellAt(view.position)) || !IsInSight(view.position, view.target, terrain)) {
      continue;
    }
    if (!SeesAllRound(robot.capabilities)) view.yaw = WrapAngle(bearing + kPi - robot.capabilities.lidar_yaw);
    return view;
  }
  return std::nullopt;
}

std::optional<double> TurnOnArrival(const View& view, std::span<const Point2> route, const Capabilities& robot) {
  if (!view.yaw || route.size() < 2) return view.yaw;
  const Point2 last_leg = route.back() - route[route.size() - 2];
  return last_leg.norm() >= kStraightenM && IsFacing(Bearing(last_leg), view, robot) ? std::nullopt : view.yaw;
}

}  // namespace covey
