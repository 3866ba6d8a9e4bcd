#include "server/routing/course.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kSettingOutRadii = 3;  // A route's direction is judged this far along it, in radii of the robot...
constexpr double kSettingOutM = 0.5;    // ...and this much more.
constexpr double kSameWayCosine = 0.85;
constexpr double kShortOfCutM = 0.5;
constexpr double kTurningRoundRadii = 10;  // What a car would rather drive than turn round, in turning radii.
constexpr double kRoomToTurnRadii = 6;
constexpr double kAsternCosine = 0.93;  // A wider line may leave the road through the unseen back of a parked van.
constexpr double kWidestParkedM = 3.5;
constexpr double kHiddenWithinM = 8;
constexpr uint8_t kHiddenCost = 10 * kCostPerMetre;

std::vector<Point2> Cheapest(const Point2& from, Cell end, const CostGrid& costs) {
  std::vector<Point2> route = SimplifyToLegs(costs, FindPath(costs, costs.layout().CellAt(from), end));
  if (!route.empty()) route.front() = from;
  return route;
}

Point2 DirectionOf(std::span<const Point2> route, const Traveller& robot) {
  return (PointAlong(route, kSettingOutM + kSettingOutRadii * robot.radius_m()) - route.front()).normalized();
}

std::vector<Point2> FirstMetresOf(std::span<const Point2> route, double metres) {
  std::vector<Point2> part;
  for (size_t i = 0; i < route.size() && LengthOf(route.first(i + 1)) < metres; ++i) part.push_back(route[i]);
  part.push_back(PointAlong(route, metres));
  return part;
}

// What is left of the present route, carried on to `end`, if `cheapest` is not worth the turn that it asks for.
std::optional<std::vector<Point2>> PressOn(const Traveller& robot, Cell end, const CostGrid& costs,
                                           std::span<const Point2> cheapest) {
  if (robot.route.size() < 2) return std::nullopt;
  const double cosine = DirectionOf(robot.route, robot).dot(DirectionOf(cheapest, robot));
  const double open_m = std::min(LengthOf(OpenPartOf(robot.route, costs).corners) - kShortOfCutM,  //
                                 robot.capabilities.lidar_range_m);
  if (cosine > kSameWayCosine || open_m <= 0) return std::nullopt;
  std::vector<Point2> route = FirstMetresOf(robot.route, open_m);
  const std::vector<Point2> rest = Cheapest(route.back(), end, costs);
  if (rest.empty()) return std::nullopt;
  route.insert(route.end(), rest.begin() + 1, rest.end());
  // Driving into a dead end and out again costs twice `open_m`, so it is never kept.
  const double allowance_m = open_m * (1 - cosine) / 2;
  if (OpenPartOf(route, costs).cost_m > OpenPartOf(cheapest, costs).cost_m + allowance_m) return std::nullopt;
  return route;
}

// Where a line from `tail` to one side meets a wall. It leans forward as far as it must, since a car may not have seen
// the walls that are beside it. Something with seen floor just beyond it is parked in the road, and is no wall.
std::optional<Point2> WallBeside(const Pose2& tail, double side, double reach_m, const CostGrid& costs,
                                 const OccupancyGrid& chart) {
  for (int degrees = 90; degrees >= 25; degrees -= 5) {
    const Point2 direction = tail.Rotate(UnitVector(side * Radians(degrees)));
    double wall_m = HUGE_VAL;
    WalkRay(costs.layout(), tail.position(), tail.position() + direction * reach_m, [&](Cell cell, double along_m) {
      if (costs.ValueOr(cell, 0) == kBlocked) {
        wall_m = std::min(wall_m, along_m);
      } else if (chart.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kFree) {
        wall_m = HUGE_VAL;
      }
      return along_m < wall_m + kWidestParkedM;
    });
    if (wall_m < HUGE_VAL) return tail.position() + direction * (wall_m + costs.layout().resolution_m);
  }
  return std::nullopt;
}

// `costs` for a car that is not to turn round: the road behind it is shut, unless there is room to drive round in.
CostGrid CostsAhead(const Traveller& car, const Point2& forward, CostGrid costs, const OccupancyGrid& chart) {
  const GridLayout& layout = costs.layout();
  const Pose2 tail(car.position() - forward * 3 * layout.resolution_m, Bearing(forward));
  const double reach_m = kRoomToTurnRadii * car.capabilities.min_turn_radius_m;
  const std::optional<Point2> left = WallBeside(tail, 1, reach_m, costs, chart);
  const std::optional<Point2> right = WallBeside(tail, -1, reach_m, costs, chart);
  const bool on_road = left && right;
  // The shadow of a parked van looks like a side turning. A real one shows itself in time to be taken.
  ForEachCell(layout, {car.position(), std::min(kHiddenWithinM, car.capabilities.lidar_range_m / 2)}, [&](Cell cell) {
    const bool is_ahead = on_road || forward.dot(layout.CentreOf(cell) - car.position()) > 2 * car.radius_m();
    if (is_ahead && chart[cell] == Occupancy::kUnknown) costs[cell] = std::max(costs[cell], kHiddenCost);
  });
  if (!on_road) return costs;
  for (const Point2& wall : {*left, *right}) {
    WalkRay(layout, tail.position(), wall, [&](Cell cell, double) {
      if (layout.Contains(cell)) costs[cell] = kBlocked;
      return true;
    });
  }
  return costs;
}

// Whether a route that begins behind the car keeps to known floor, or has its end astern with nothing known between.
// That line needs the car's width, since a thinner one can slip through the unseen end of a parked van.
bool IsSureWayBack(std::span<const Point2> route, const Traveller& car, const Point2& forward, const CostGrid& costs,
                   const OccupancyGrid& chart) {
  const GridLayout& layout = chart.layout();
  const auto state_of = [&](Cell cell) { return chart.ValueOr(cell, Occupancy::kUnknown); };
  double unknown_m = 0;
  for (int step = 0, steps = static_cast<int>(LengthOf(route) / layout.resolution_m); step < steps; ++step) {
    const Cell cell = layout.CellAt(PointAlong(route, step * layout.resolution_m));
    if (state_of(cell) == Occupancy::kUnknown) unknown_m += layout.resolution_m;
  }
  if (unknown_m < 2 * car.radius_m()) return true;
  return forward.dot((car.position() - route.back()).normalized()) > kAsternCosine &&
         WalkRay(layout, car.position(), route.back(),
                 [&](Cell cell, double) { return costs.ValueOr(cell, 0) != kBlocked; });
}

// The way ahead, unless `cheapest` is worth turning round for.
std::optional<std::vector<Point2>> DriveOn(const Traveller& car, Cell end, const CostGrid& costs,
                                           const OccupancyGrid& chart, std::span<const Point2> cheapest) {
  const Point2 forward = car.route.size() < 2 ? car.map_from_body.heading() : DirectionOf(car.route, car);
  std::vector<Point2> ahead = Cheapest(car.position(), end, CostsAhead(car, forward, costs, chart));
  if (ahead.empty()) return std::nullopt;
  const double saving_m = LengthOf(ahead) - LengthOf(cheapest);
  if (saving_m > kTurningRoundRadii * car.capabilities.min_turn_radius_m &&
      IsSureWayBack(cheapest, car, forward, costs, chart)) {
    return std::nullopt;
  }
  return ahead;
}

}  // namespace

CostedRoute OpenPartOf(std::span<const Point2> route, const CostGrid& costs) {
  const GridLayout& layout = costs.layout();
  CostedRoute open;
  if (!route.empty()) open.corners.push_back(route.front());
  for (size_t i = 1; i < route.size(); ++i) {
    const Point2 leg = route[i] - route[i - 1];
    double paid_m = 0;
    double rate = 1;
    bool is_cut = false;
    const bool whole = WalkRay(layout, route[i - 1], route[i], [&](Cell cell, double metres) {
      if (!layout.Contains(cell)) return false;
      open.cost_m += (metres - paid_m) * rate;
      paid_m = metres;
      rate = 1 + 1.0 * costs[cell] / kCostPerMetre;
      // A diagonal step between two open cells touches the corner of a third.
      is_cut = costs[cell] == kBlocked && metres > 0 && leg.norm() > 1.5 * layout.resolution_m;
      return !is_cut;
    });
    if (whole) open.cost_m += (leg.norm() - paid_m) * rate;
    open.corners.push_back(is_cut ? Point2(route[i - 1] + leg.normalized() * paid_m) : route[i]);
    if (is_cut) break;
  }
  return open;
}

bool BrushesSomething(const Traveller& robot, const MapSnapshot& map) {
  if (robot.route.empty()) return false;
  const double radius_m = robot.capabilities.footprint.InnerRadius();
  const double ahead_m = std::min(LengthOf(robot.route), 2 * robot.capabilities.lidar_range_m);
  const double step_m = std::max(radius_m / 2, map.grid.layout().resolution_m);
  bool brushes = std::ranges::any_of(map.obstacles, [&](const ObstacleCell& obstacle) {
    const Point2 nearest = PointAlong(robot.route, ProgressAlong(robot.route, obstacle.centre, 0, ahead_m));
    return obstacle.Bars(robot.capabilities.height_m) && (nearest - obstacle.centre).norm() < radius_m;
  });
  for (int step = 1; !brushes && (step - 1) * step_m < ahead_m; ++step) {
    ForEachCell(map.grid.layout(), {PointAlong(robot.route, step * step_m), std::max(radius_m, step_m)},
                [&](Cell cell) { brushes = brushes || map.grid[cell] == Occupancy::kOccupied; });
  }
  return brushes;
}

std::vector<Point2> RouteTowards(const Point2& goal, const Traveller& robot, const CostGrid& roads) {
  std::optional<Point2> best;
  double least_m = HUGE_VAL;
  for (size_t i = 0; i < roads.cells().size(); ++i) {
    if (roads.cells()[i] == kBlocked) continue;
    const Point2 place = roads.layout().CentreOf(roads.layout().CellOf(i));
    // A cell is dear for being near a wall.
    const double far_m = (place - goal).norm() + static_cast<double>(roads.cells()[i]) / kCostPerMetre;
    if (far_m >= least_m) continue;
    least_m = far_m;
    best = place;
  }
  return best ? RouteTo(*best, robot, roads) : std::vector<Point2>();
}

std::vector<Point2> SetCourse(const Traveller& robot, Cell end, const CostGrid& costs, const OccupancyGrid& chart) {
  std::vector<Point2> cheapest = Cheapest(robot.position(), end, costs);
  if (cheapest.size() < 2) return cheapest;
  const bool is_car = robot.capabilities.min_turn_radius_m > 0;
  return (is_car ? DriveOn(robot, end, costs, chart, cheapest) : PressOn(robot, end, costs, cheapest))
      .value_or(cheapest);
}

}  // namespace covey
