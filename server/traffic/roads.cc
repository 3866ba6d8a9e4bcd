#include "server/traffic/roads.h"

#include <algorithm>
#include <limits>
#include <optional>

#include "server/mapping/reframe.h"
#include "server/traffic/ghosts.h"
#include "shared/grid/distance_transform.h"
#include "shared/grid/ray.h"
#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kDecayM = 0.09;
constexpr double kPeakPenalty = 3;
constexpr double kEscapeM = 0.4;           // How far a robot may drive to get out of a place with too little room.
constexpr double kPassingGapM = 0.1;       // Between two robots' bodies.
constexpr uint8_t kDear = kBlocked - 1;    // A metre of it is worth a detour of about 16.
constexpr double kCutShareOfRadius = 0.6;  // With more room than this, the robot finds its own way past.
constexpr double kSurroundingRoadsM = 12;  // A way that strays further is seldom the best, if there is another.

Inflation InflationFor(const Traveller& robot, const TrafficOptions& options) {
  const double blocked_m = robot.capabilities.footprint.InnerRadius() + options.clearance_m;
  // Half a unit allows for the rounding of room.
  return {.blocked_m = std::max(blocked_m, Terrain::kRoomUnitM) - Terrain::kRoomUnitM / 2,
          .decay_m = kDecayM,
          .peak = kPeakPenalty};
}

CostGrid CostsOf(const Grid<uint8_t>& room, const Inflation& inflation) {
  constexpr int kValues = 256;
  Grid<float> metres({.width = kValues, .height = 1});
  for (int value = 0; value < kValues; ++value) metres[{value, 0}] = static_cast<float>(value * Terrain::kRoomUnitM);
  const CostGrid table = Inflate(metres, inflation);
  CostGrid costs(room.layout());
  std::ranges::transform(room.cells(), costs.cells().begin(),
                         [cost = table.cells()](uint8_t value) { return cost[value]; });
  return costs;
}

// The room that is left to a robot that is too tall for some of the `overhangs`.
std::optional<Grid<uint8_t>> RoomBesideOverhangs(const Traveller& robot, const Grid<uint8_t>& room,
                                                 std::span<const ObstacleCell> overhangs, double limit_m) {
  const auto bars = [&](const ObstacleCell& overhang) { return overhang.Bars(robot.capabilities.height_m); };
  if (std::ranges::none_of(overhangs, bars)) return std::nullopt;
  Grid<uint8_t> left(room.layout());
  for (const ObstacleCell& overhang : overhangs) {
    const Cell cell = room.layout().CellAt(overhang.centre);
    if (bars(overhang) && room.layout().Contains(cell)) left[cell] = 1;
  }
  const Grid<float> metres = DistanceTransform(left, limit_m);
  std::ranges::transform(room.cells(), metres.cells(), left.cells().begin(), [](uint8_t shared, float own_m) {
    return static_cast<uint8_t>(std::min<double>(shared, own_m / Terrain::kRoomUnitM + 0.5));
  });
  return left;
}

// Opens the cells around the robot that have no less room than the one that it is in.
void OpenEscape(const Traveller& robot, const Grid<uint8_t>& room, CostGrid& costs) {
  const uint8_t own = std::max<uint8_t>(1, room.ValueOr(room.layout().CellAt(robot.position()), 0));
  ForEachCell(room.layout(), {robot.position(), kEscapeM}, [&](Cell cell) {
    if (room[cell] >= own) costs[cell] = std::min(costs[cell], kDear);
  });
}

void Avoid(const Traveller& other, const Traveller& robot, CostGrid& costs) {
  const double apart_m = Distance(robot.map_from_body, other.map_from_body);
  const bool is_wall = robot.yielding && apart_m < kTrafficRangeM;
  if (!is_wall && !other.standing) return;
  // A robot that is closer already must be free to drive away.
  const double radius_m = std::min(robot.capabilities.footprint.InnerRadius() + other.radius_m() + kPassingGapM,
                                   apart_m - costs.layout().resolution_m);
  ForEachCell(costs.layout(), {other.position(), radius_m},
              [&](Cell cell) { costs[cell] = is_wall ? kBlocked : std::max(costs[cell], kDear); });
}

// Keeps the open cells that are joined to `start`. Filling whole runs of a row is many times quicker than a search.
CostGrid ConnectedTo(Cell start, CostGrid costs) {
  CostGrid joined(costs.layout(), kBlocked);
  for (std::vector<Cell> seeds = {start}; !seeds.empty();) {
    const Cell seed = seeds.back();
    seeds.pop_back();
    if (!IsOpen(costs, seed)) continue;
    const std::span row(&costs[{0, seed.y}], costs.width());
    int low = seed.x;
    while (low > 0 && row[low - 1] != kBlocked) --low;
    const auto run = std::span(row.begin() + low, std::find(row.begin() + seed.x, row.end(), kBlocked));
    std::ranges::copy(run, &joined[{low, seed.y}]);
    std::ranges::fill(run, kBlocked);
    for (const int y : {seed.y - 1, seed.y + 1}) {
      if (y < 0 || y >= costs.height()) continue;
      const std::span beside(&costs[{low, y}], run.size());
      for (auto cell = beside.begin(); cell != beside.end(); cell = std::find(cell, beside.end(), kBlocked)) {
        cell = std::find_if(cell, beside.end(), [](uint8_t cost) { return cost != kBlocked; });
        if (cell != beside.end()) seeds.push_back({low + static_cast<int>(cell - beside.begin()), y});
      }
    }
  }
  return joined;
}

const Grid<uint8_t>& RoomFor(const Traveller& robot, const Terrain& terrain) {
  const bool is_inside = terrain.BoundedRoomAt(terrain.layout().CellAt(robot.position())) > 0;
  return is_inside ? terrain.bounded_room() : terrain.room();
}

// `shared` is the terrain's room, or a part of it.
CostGrid RoadsOver(const Grid<uint8_t>& shared, const Traveller& robot, std::span<const Traveller> fleet,
                   const Terrain& terrain, const TrafficOptions& options) {
  const Inflation inflation = InflationFor(robot, options);
  const std::optional<Grid<uint8_t>> own = RoomBesideOverhangs(robot, shared, terrain.overhangs(), inflation.Reach());
  const Grid<uint8_t>& room = own ? *own : shared;
  CostGrid costs = CostsOf(room, inflation);
  OpenEscape(robot, room, costs);
  for (const Traveller& other : fleet) {
    if (other.name != robot.name) Avoid(other, robot, costs);
  }
  return ConnectedTo(room.layout().CellAt(robot.position()), std::move(costs));
}

}  // namespace

void TrafficOptions::Declare(const OptionTable& table) {
  table.Add("clearance_m", clearance_m, 0, 1, "A route leaves at least this between a robot's side and a wall.");
  table.Add("yield_s", yield_s, 1, 120, "How long a robot that met another keeps to routes that do not pass it.");
}

double RoomLimitFor(std::span<const Traveller> robots, const TrafficOptions& options) {
  double limit_m = 0;
  for (const Traveller& robot : robots) limit_m = std::max(limit_m, InflationFor(robot, options).Reach());
  return limit_m;
}

std::vector<Tile> UpdateTerrainFor(std::span<const Traveller> robots, const MapSnapshot& map, double room_limit_m,
                                   const Polygon& boundary, Terrain& terrain) {
  std::vector<Disc> standing;
  std::optional<double> lowest_m;
  for (const Traveller& robot : robots) {
    standing.push_back({robot.position(), robot.capabilities.footprint.InnerRadius()});
    const double height_m = robot.capabilities.height_m;
    if (height_m > 0) lowest_m = std::min(height_m, lowest_m.value_or(height_m));
  }
  const GridLayout& layout = map.grid.layout();
  for (const Cell cell : GhostsOf(robots, map.grid)) {
    standing.push_back({layout.CentreOf(cell), layout.resolution_m / 2});
  }
  return terrain.Update(map, standing, room_limit_m, boundary, lowest_m.value_or(0));
}

CostGrid RoadsFor(const Traveller& robot, std::span<const Traveller> fleet, const Terrain& terrain,
                  const TrafficOptions& options) {
  return RoadsOver(RoomFor(robot, terrain), robot, fleet, terrain, options);
}

CostGrid RoadsWithin(const Disc& area, const Traveller& robot, std::span<const Traveller> fleet, const Terrain& terrain,
                     const TrafficOptions& options) {
  const GridLayout& whole = terrain.layout();
  const Point2 reach = Point2::Constant(area.radius_m);
  const Cell low = whole.CellAt((area.centre - reach).cwiseMax(whole.CentreOf({0, 0})));
  const Cell high = whole.CellAt((area.centre + reach).cwiseMin(whole.CentreOf({whole.width - 1, whole.height - 1})));
  const GridLayout part{whole.origin + Point2(low.x, low.y) * whole.resolution_m, whole.resolution_m,
                        std::max(1, high.x - low.x + 1), std::max(1, high.y - low.y + 1)};
  return RoadsOver(Reframed(RoomFor(robot, terrain), part), robot, fleet, terrain, options);
}

CostGrid RoadsTowards(const Point2& place, const Traveller& robot, std::span<const Traveller> fleet,
                      const Terrain& terrain, const TrafficOptions& options) {
  const double radius_m = (place - robot.position()).lpNorm<Eigen::Infinity>() / 2 + kSurroundingRoadsM;
  return RoadsWithin({(place + robot.position()) / 2, radius_m}, robot, fleet, terrain, options);
}

std::vector<Point2> RouteTo(const Point2& goal, const Traveller& robot, const CostGrid& roads) {
  const GridLayout& layout = roads.layout();
  return SimplifyToLegs(roads, FindPath(roads, layout.CellAt(robot.position()), layout.CellAt(goal)));
}

std::vector<Point2> RemainderOf(std::span<const Point2> route, const Point2& position) {
  double behind_m = ProgressAlong(route, position, 0, std::numeric_limits<double>::infinity());
  std::vector<Point2> remainder = {PointAlong(route, behind_m)};
  for (size_t i = 1; i < route.size(); ++i) {
    behind_m -= (route[i] - route[i - 1]).norm();
    if (behind_m < 0) remainder.push_back(route[i]);
  }
  return remainder;
}

bool IsRouteCut(const Traveller& robot, const Terrain& terrain) {
  const double least_m = kCutShareOfRadius * robot.capabilities.footprint.InnerRadius();
  const auto is_passable = [&](Cell cell, double /*metres*/) {
    return terrain.At(cell) == Occupancy::kUnknown || terrain.RoomAt(cell) >= least_m;
  };
  for (size_t i = 1; i < robot.route.size(); ++i) {
    if (!WalkRay(terrain.layout(), robot.route[i - 1], robot.route[i], is_passable)) return true;
  }
  return false;
}

}  // namespace covey
