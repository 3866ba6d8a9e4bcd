#include "agent/planning/route_repair.h"

#include <algorithm>
#include <optional>

#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kSampleM = 0.2;
constexpr double kNearEnoughM = 0.3;  // To a point of the route that is itself out of reach.
constexpr double kAmpleGapM = 0.2;
constexpr double kRobotWarningS = 1.5;
constexpr double kStandOffM = 0.4;  // Leaves a robot that is in the way the room to turn round.
constexpr float kCostPerMetreOffErrand = 4;
constexpr double kShortOfGoalM = 0.07;
constexpr int kMostExtraSamples = 8;

// From `position` to the route and on along it, in short steps, for no more than `horizon_m`.
std::vector<Point2> StretchAhead(std::span<const Point2> route, double progress_m, const Point2& position,
                                 double horizon_m) {
  std::vector<Point2> stretch = {position};
  const Point2 to_route = PointAlong(route, progress_m) - position;
  for (int i = 1; i * kSampleM < to_route.norm() - kNearEnoughM; ++i) {
    stretch.emplace_back(position + to_route.normalized() * i * kSampleM);
    if (i * kSampleM > horizon_m) return stretch;
  }
  const double end_m = std::min(LengthOf(route), progress_m + horizon_m);
  for (int i = 1; progress_m + i * kSampleM < end_m; ++i)
    stretch.push_back(PointAlong(route, progress_m + i * kSampleM));
  stretch.push_back(PointAlong(route, end_m));
  return stretch;
}

// `costs`, with every cell that `field` does not reach blocked.
CostGrid Reachable(CostGrid costs, const CostField& field) {
  for (int y = 0; y < costs.height(); ++y) {
    for (int x = 0; x < costs.width(); ++x) {
      if (!field.Reaches({x, y})) costs[{x, y}] = kBlocked;
    }
  }
  return costs;
}

std::vector<Point2> LegsFrom(const Point2& position, const CostGrid& costs, const CellPath& cells) {
  std::vector<Point2> corners = SimplifyToLegs(costs, cells);
  if (corners.empty()) return {position};
  corners.front() = position;
  return corners;
}

void Shorten(std::vector<Point2>& corners, double by_m) {
  const double length_m = std::max(0.0, LengthOf(corners) - by_m);
  const Point2 end = PointAlong(corners, length_m);
  while (corners.size() > 1 && LengthOf(corners) >= length_m) corners.pop_back();
  corners.push_back(end);
}

bool IsRobotAt(const Point2& place, const Surroundings& surroundings, const Footprint& footprint) {
  return std::ranges::any_of(surroundings.robots, [&](const NearbyRobot& robot) {
    return (robot.position - place).norm() < robot.radius_m + robot.doubt_m + footprint.OuterRadius() + kNearEnoughM;
  });
}

// Whether the end of `route` lies just behind a surface. The unseen floor beyond it is then the inside of something.
bool EndsBehindSurface(std::span<const Point2> route, std::span<const Point2> obstacles, const Footprint& footprint) {
  constexpr double kOnLastLegM = 0.02;
  const double length_m = LengthOf(route);
  const Point2 from = PointAlong(route, length_m - footprint.InnerRadius());
  const Point2 to = PointAlong(route, length_m - kShortOfGoalM - kOnLastLegM);
  return std::ranges::any_of(
      obstacles, [&](const Point2& point) { return (NearestOnSegment(point, from, to) - point).norm() < kOnLastLegM; });
}

// True most of the time, which spares the search.
bool NeedsNoRepair(std::span<const Point2> stretch, const Surroundings& surroundings, const Footprint& footprint) {
  const double ample_m = footprint.OuterRadius() + kAmpleGapM;
  const auto is_crowded = [&](const Point2& place) {
    const auto is_near = [&](const Point2& point) { return (point - place).squaredNorm() < ample_m * ample_m; };
    const auto may_come = [&](const NearbyRobot& robot) {
      return (robot.position - place).norm() < ample_m + robot.radius_m + robot.velocity.norm() * kRobotWarningS;
    };
    return std::ranges::any_of(surroundings.robots, may_come) || std::ranges::any_of(surroundings.obstacles, is_near);
  };
  const bool is_on_route = (stretch[1] - stretch[0]).norm() < kSampleM * 1.2;
  return is_on_route && std::ranges::none_of(stretch, is_crowded);
}

Path SearchAlong(std::span<const Point2> route, double progress_m, const Point2& position,
                 const Surroundings& surroundings, const Footprint& footprint, const PlanningOptions& options,
                 const Loyalty& loyalty) {
  const std::vector<Point2> stretch = StretchAhead(route, progress_m, position, options.horizon_m);
  const bool has_goal = (stretch.back() - route.back()).norm() < kSampleM / 2;
  // Beside the route of an errand, the way back to it is worth a search.
  const bool is_astray = !loyalty.last_path.empty() && (PointAlong(route, progress_m) - position).norm() > kSampleM;
  if (!is_astray && NeedsNoRepair(stretch, surroundings, footprint))
    return {.corners = stretch, .ends_at_goal = has_goal};
  const CostGrid costs = BuildCostmap(stretch, surroundings, footprint, options.max_detour_m, loyalty);
  const GridLayout& layout = costs.layout();
  const Cell start = layout.CellAt(position);
  if (const CellPath cells = FindPath(costs, start, layout.CellAt(stretch.back())); !cells.empty()) {
    Path path{.corners = LegsFrom(position, costs, cells), .ends_at_goal = has_goal};
    path.corners.back() = stretch.back();
    return path;
  }

  // The end is out of reach, so go as far along the stretch as can be reached.
  const CostField field = CostField::Flood(costs, start);
  const CostGrid reachable = Reachable(costs, field);
  size_t last = stretch.size() - 1;
  while (last > 0 && !NearestOpenCell(reachable, stretch[last], kNearEnoughM)) --last;
  const Cell end = NearestOpenCell(reachable, stretch[last], kNearEnoughM).value_or(start);
  Path path{.corners = LegsFrom(position, costs, field.PathTo(end))};
  const bool by_robot = IsRobotAt(stretch[last], surroundings, footprint);
  if (last + 1 == stretch.size() && !by_robot) {
    path.ends_at_goal = has_goal;
    return path;
  }
  Shorten(path.corners, kStandOffM);
  if (by_robot) {
    path.obstruction = GoalFailure::kBlockedByRobot;
  } else {
    const bool goal_is_covered = has_goal && !IsOpen(costs, layout.CellAt(route.back()));
    path.obstruction = goal_is_covered ? GoalFailure::kGoalInObstacle : GoalFailure::kNoPath;
  }
  return path;
}

}  // namespace

void PlanningOptions::Declare(const OptionTable& table) {
  table.Add("horizon_m", horizon_m, 1, 10, "How much of the route ahead the robot mends from what it sees.");
  table.Add("max_detour_m", max_detour_m, 0.5, 10, "How far from the route it may go to get round an obstacle.");
  table.Add("period_s", period_s, 0, 2, "The time between plans.");
  table.Add("errand_horizon_s", errand_horizon_s, 0, 10,
            "On an errand, the horizon is at least what the robot drives in this time at its top speed.");
  table.Add("errand_detour_m", errand_detour_m, 0.5, 10,
            "How far from the route of an errand it may go, since that may cross unknown floor.");
}

double FarthestHorizon(const PlanningOptions& options, const DriveLimits& drive) {
  return std::max(options.horizon_m, options.errand_horizon_s * drive.max_speed_mps);
}

Path RepairRoute(std::span<const Point2> route, double progress_m, const Point2& position,
                 const Surroundings& surroundings, const Footprint& footprint, const PlanningOptions& options) {
  Path path = SearchAlong(route, progress_m, position, surroundings, footprint, options, {});
  path.narrows = LineUpWithNarrows(path.corners, surroundings.obstacles, footprint);
  return path;
}

Path PlanErrand(std::span<const Point2> route, double progress_m, const Point2& position,
                std::span<const Point2> last_path, const Surroundings& surroundings, const RobotProfile& profile,
                const PlanningOptions& options) {
  const Footprint& footprint = profile.footprint;
  PlanningOptions wide{.horizon_m = FarthestHorizon(options, profile.drive),
                       .max_detour_m = std::max(options.max_detour_m, options.errand_detour_m)};
  // The path need not squeeze up to a point of the route that happens to lie beside an obstacle.
  const auto is_cramped = [&](const Point2& place) {
    return std::ranges::any_of(surroundings.obstacles, [&, least_m = footprint.OuterRadius()](const Point2& point) {
      return (point - place).squaredNorm() < least_m * least_m;
    });
  };
  for (int i = 0; i < kMostExtraSamples && is_cramped(PointAlong(route, progress_m + wide.horizon_m)); ++i) {
    wide.horizon_m += kSampleM;
  }
  Path path = SearchAlong(route, progress_m, position, surroundings, footprint, wide,
                          {.cost_per_metre_off_route = kCostPerMetreOffErrand, .last_path = last_path});
  // The place itself is wanted, so the body must at least reach to it.
  const bool falls_short = (path.corners.back() - route.back()).norm() > footprint.InnerRadius() + kShortOfGoalM;
  if (path.ends_at_goal && (falls_short || EndsBehindSurface(route, surroundings.obstacles, footprint))) {
    path.ends_at_goal = false;
    path.obstruction = GoalFailure::kGoalInObstacle;
  }
  path.narrows = LineUpWithNarrows(path.corners, surroundings.obstacles, footprint);
  return path;
}

}  // namespace covey
