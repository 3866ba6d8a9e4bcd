#include "agent/car/aim.h"

#include <algorithm>

#include "agent/car/known_floor.h"
#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kHorizonShareOfMemory = 0.8;
constexpr double kNearestAimLengths = 1.3;
constexpr double kNearestSeenAimLengths = 2;
constexpr double kAimAsideLengths = 0.7;
constexpr double kComfortWorthLengths = 1;  // An aim moves this far aside to save a metre in each metre.
constexpr double kPassingToleranceLengths = 0.25;
constexpr double kPassingToleranceRad = 1.2;
constexpr double kViewToleranceRad = 0.7;

class Places {
 public:
  Places(const CarMap& map, const Pose2& pose)
      : map_(map),
        field_(CostField::Flood(map.centre_costs(), map.centre_costs().layout().CellAt(pose * map.car().centre))) {}

  bool Reaches(const Point2& point) const { return field_.Reaches(field_.layout().CellAt(point)); }

  // The place that can be reached which best joins nearness to `point` with room.
  std::optional<Point2> BestNear(const Point2& point, Avoid avoid) const {
    const GridLayout& layout = field_.layout();
    const double length_m = map_.car().length_m();
    const int reach = static_cast<int>(kAimAsideLengths * length_m / layout.resolution_m);
    std::optional<Point2> best;
    double least_m = kUnreachable;
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const Point2 offset = Point2(x, y) * layout.resolution_m;
        if (x * x + y * y > reach * reach || !Reaches(point + offset)) continue;
        const double discomfort = 1.0 * map_.centre_costs()[layout.CellAt(point + offset)] / kCostPerMetre;
        const double cost_m = offset.norm() + kComfortWorthLengths * length_m * std::sqrt(discomfort);
        if (cost_m >= least_m || !map_.HasRoomAt(point + offset, avoid)) continue;
        least_m = cost_m;
        best = point + offset;
      }
    }
    return best;
  }

 private:
  const CarMap& map_;
  CostField field_;
};

// Half of the tolerance is for the plan, and half for driving it.
Aim AimAtErrand(const CarMap& map, const Places& places, const Goal& goal, const GoalTolerance& tolerance) {
  const CarTarget target{goal.position, goal.yaw, tolerance.position_m / 2, std::min(1.0, tolerance.yaw_rad / 2)};
  const double margin_m = map.car().cell_m();
  if (!map.HasRoomAt(goal.position, Avoid::kObstacles) ||
      (goal.yaw && map.GapAt(target.PoseFor(map.car()), Avoid::kObstacles, margin_m) < margin_m)) {
    return {.obstruction = GoalFailure::kGoalInObstacle};
  }
  if (!places.Reaches(goal.position)) return {.obstruction = GoalFailure::kNoPath};
  return {target, true};
}

Aim AimAtView(const CarMap& map, const Places& places, const Goal& goal) {
  const std::optional<Point2> place = places.BestNear(goal.position, Avoid::kObstacles);
  if (!place) return {.obstruction = GoalFailure::kNoPath};
  return {{*place, goal.yaw, kPassingToleranceLengths * map.car().length_m(), kViewToleranceRad}, true};
}

}  // namespace

double HorizonFor(const CarShape& car) { return kHorizonShareOfMemory * MemoryRangeFor(car); }

Aim ChooseAim(const CarMap& map, const Pose2& pose, const Goal& goal, std::span<const Point2> route, double progress_m,
              const GoalTolerance& tolerance) {
  const Places places(map, pose);
  const double length_m = map.car().length_m();
  const double horizon_m = HorizonFor(map.car());
  const double left_m = LengthOf(route) - progress_m;
  if (left_m <= horizon_m && (goal.position - pose.position()).norm() <= horizon_m + length_m) {
    return goal.is_errand ? AimAtErrand(map, places, goal, tolerance) : AimAtView(map, places, goal);
  }

  for (const Avoid avoid : {Avoid::kObstaclesAndUnseenFloor, Avoid::kObstacles}) {
    const double nearest_m = length_m * (avoid == Avoid::kObstacles ? kNearestAimLengths : kNearestSeenAimLengths);
    for (double ahead_m = horizon_m; ahead_m >= nearest_m; ahead_m -= length_m / 4) {
      const Point2 on_route = PointAlong(route, progress_m + ahead_m);
      const std::optional<Point2> place = places.BestNear(on_route, avoid);
      if (!place) continue;
      const double yaw =
          Bearing(on_route - PointAlong(route, std::min(progress_m + ahead_m, LengthOf(route)) - length_m));
      return {{*place, yaw, kPassingToleranceLengths * length_m, kPassingToleranceRad}};
    }
  }
  return {.obstruction = GoalFailure::kNoPath};
}

}  // namespace covey
