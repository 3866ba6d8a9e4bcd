#include "agent/outage/own_routes.h"

#include <algorithm>
#include <array>
#include <map>

#include "shared/grid/distance_transform.h"
#include "shared/grid/fill.h"
#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kForayReachM = 15;
constexpr double kWayBackMarginM = 100;  // How far a way back may stray beyond its ends.
constexpr double kSpareM = 0.08;
constexpr double kOpeningM = 1;           // Edges of the map are counted in squares of this side.
constexpr double kLeastEdgeM = 0.5;       // Less is a gap between beams.
constexpr double kMetresForEdge = 1.5;    // So much driving is worth a metre more of edge...
constexpr double kMetresForRadian = 0.7;  // ...and so much is as dear as turning.
constexpr double kTriedM = 1;

// A robot that is outside the boundary, or had its link there, does not explore, and may cross it on the way back.
bool IsBounded(const Point2& position, const Tether& tether) {
  return !tether.boundary.empty() && Contains(tether.boundary, position) && Contains(tether.boundary, tether.link);
}

// Unknown floor is closed. The trail is open whatever the map says, since the robot has fitted there; but not through a
// zone or beyond the boundary, which may be newer than it.
CostGrid CostsFrom(const Point2& position, const OccupancyGrid& grid, const OwnMap& map, const Footprint& footprint,
                   const Tether& tether) {
  const GridLayout& layout = grid.layout();
  OccupancyGrid fenced = grid;
  Grid<uint8_t> allowed(layout, IsBounded(position, tether) ? 0 : 1);
  ForEachRunInside(layout, tether.boundary, [&](Cell first, int count) { std::fill_n(&allowed[first], count, 1); });
  for (const Polygon& zone : tether.keep_out) {
    ForEachRunInside(layout, zone, [&](Cell first, int count) {
      std::fill_n(&fenced[first], count, Occupancy::kOccupied);
      std::fill_n(&allowed[first], count, 0);
    });
  }
  const Inflation inflation{.blocked_m = footprint.InnerRadius() + kSpareM, .decay_m = footprint.OuterRadius()};
  CostGrid costs = Inflate(DistanceToOccupied(fenced, inflation.Reach()), inflation);
  for (size_t index = 0; index < layout.size(); ++index) {
    if (grid.cells()[index] == Occupancy::kUnknown || allowed.cells()[index] == 0) costs.cells()[index] = kBlocked;
  }
  std::vector<Point2> trail = map.Trail();
  trail.push_back(position);
  for (size_t i = 1; i < trail.size(); ++i) {
    WalkRay(layout, trail[i - 1], trail[i], [&](Cell cell, double /*metres*/) {
      if (allowed.ValueOr(cell, 0) != 0 && costs[cell] == kBlocked) costs[cell] = kBlocked - 1;
      return true;
    });
  }
  return costs;
}

void CloseOutOfRange(const Tether& tether, CostGrid& costs) {
  const GridLayout& layout = costs.layout();
  for (size_t index = 0; index < layout.size(); ++index) {
    if ((layout.CentreOf(layout.CellOf(index)) - tether.link).norm() > tether.range_m) costs.cells()[index] = kBlocked;
  }
}

struct Opening {
  int edge_cells = 0;
  Cell nearest;  // To the robot, by path.
  Cell unknown;  // Beside that.
};

std::map<Cell, Opening> FindOpenings(const OccupancyGrid& grid, const CostField& field) {
  constexpr std::array<Cell, 4> kSides{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  const GridLayout squares{.resolution_m = kOpeningM};
  std::map<Cell, Opening> openings;
  for (size_t index = 0; index < grid.layout().size(); ++index) {
    const Cell cell = grid.layout().CellOf(index);
    if (!field.Reaches(cell)) continue;
    const auto* const side = std::ranges::find_if(
        kSides, [&](Cell step) { return grid.ValueOr(cell + step, Occupancy::kUnknown) == Occupancy::kUnknown; });
    if (side == kSides.end()) continue;
    Opening& opening = openings[squares.CellAt(grid.layout().CentreOf(cell))];
    if (opening.edge_cells++ > 0 && field.CostTo(cell) >= field.CostTo(opening.nearest)) continue;
    opening.nearest = cell;
    opening.unknown = cell + *side;
  }
  return openings;
}

std::vector<Point2> RouteAlong(const CellPath& path, const Point2& position, const CostGrid& costs) {
  std::vector<Point2> route = SimplifyToLegs(costs, path);
  if (route.size() < 2) route.insert(route.begin(), position);
  route.front() = position;
  return route;
}

}  // namespace

std::optional<Foray> PlanForay(const OwnMap& map, const Pose2& local_from_body, const Footprint& footprint,
                               const Tether& tether, std::span<const Point2> tried) {
  const Point2& position = local_from_body.position();
  if (!tether.boundary.empty() && !IsBounded(position, tether)) return std::nullopt;
  const OccupancyGrid grid = map.Around(position, kForayReachM);
  const GridLayout& layout = grid.layout();
  CostGrid costs = CostsFrom(position, grid, map, footprint, tether);
  CloseOutOfRange(tether, costs);
  const CostField field = CostField::Flood(costs, layout.CellAt(position), 2 * kForayReachM);

  std::optional<Opening> best;
  double best_score = -HUGE_VAL;
  for (const auto& [square, opening] : FindOpenings(grid, field)) {
    const Point2 unknown = layout.CentreOf(opening.unknown);
    const double edge_m = opening.edge_cells * layout.resolution_m;
    // The rim of the crop is no edge of the map.
    if (edge_m < kLeastEdgeM || map.At(unknown) != Occupancy::kUnknown) continue;
    if (std::ranges::any_of(tried, [&](const Point2& old) { return (old - unknown).norm() < kTriedM; })) continue;
    const double score = kMetresForEdge * edge_m - field.CostTo(opening.nearest) -
                         kMetresForRadian * std::abs(Bearing(local_from_body.Inverse() * unknown));
    if (score <= best_score) continue;
    best_score = score;
    best = opening;
  }
  if (!best) return std::nullopt;
  return Foray{RouteAlong(field.PathTo(best->nearest), position, costs), layout.CentreOf(best->unknown)};
}

std::vector<Point2> PlanWayBack(const OwnMap& map, const Point2& position, const Footprint& footprint,
                                const Tether& tether) {
  const OccupancyGrid grid = map.Around(position, (tether.link - position).norm() + kWayBackMarginM);
  const CostGrid costs = CostsFrom(position, grid, map, footprint, tether);
  const std::optional<Cell> end = NearestOpenCell(costs, tether.link, footprint.OuterRadius());
  const CellPath path = end ? FindPath(costs, grid.layout().CellAt(position), *end) : CellPath{};
  return path.empty() ? std::vector<Point2>{} : RouteAlong(path, position, costs);
}

}  // namespace covey
