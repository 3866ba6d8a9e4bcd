#include "server/traffic/waiting_place.h"

#include <algorithm>
#include <array>

#include "shared/search/grid_search.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr std::array kSearchRadiiM = {3.5, 10.0, 30.0};
constexpr double kCostWorthRadii = 1.5;  // A dearer place may have a better one beyond the search's edge.
constexpr double kBodyGapM = 0.1;
constexpr double kRouteGapM = 0.35;  // Wider, since a robot stops a little short of its goal.
constexpr double kAmpleRouteGapM = 0.5;
constexpr double kThroatGapM = 0.8;  // A robot that comes out of a tight place cannot swerve.
constexpr float kCloseM = 1.5;       // What it is worth to leave those two.
constexpr double kClaimStepM = 0.15;
constexpr double kCourtesyAheadM = 8;  // Of a route that has no right of way.
constexpr float kCourtesyM = 3;        // What it is worth to stay off that.
constexpr uint8_t kCostOfPushing = 5 * kCostPerMetre;
constexpr double kFromMouthM = 1;      // From the body to the end of the lane, at best.
constexpr double kPullOfMouth = 1.25;  // Over 1, since the robot drives there in time that it would spend standing.
constexpr double kWorthOfRoomM = 0.3;

constexpr float kTaken = kUnreachable;

// A robot that is within `disc` already must be free to drive away from its middle, but not round it.
void RaiseCosts(const Disc& disc, uint8_t cost, const Traveller& robot, CostGrid& roads) {
  const GridLayout& layout = roads.layout();
  const Point2 away = (robot.position() - disc.centre).normalized();
  ForEachCell(layout, disc, [&](Cell cell) {
    const bool is_way_out = (layout.CentreOf(cell) - robot.position()).dot(away) > -layout.resolution_m;
    if (!is_way_out) roads[cell] = std::max(roads[cell], cost);
  });
}

// Raises `drawbacks_m`, which says how much further the robot would rather drive than stand in each cell.
void MarkClaims(const Passer& passer, const Traveller& robot, const Terrain& terrain, Grid<float>& drawbacks_m) {
  const Traveller& other = *passer.robot;
  const double bodies_m = robot.radius_m() + other.radius_m();
  const auto mark = [&](const Point2& place, double gap_m, float drawback_m) {
    ForEachCell(drawbacks_m.layout(), {place, bodies_m + gap_m},
                [&](Cell cell) { drawbacks_m[cell] = std::max(drawbacks_m[cell], drawback_m); });
  };
  mark(other.position(), kBodyGapM, kTaken);
  if (other.route.empty()) {
    mark(other.position(), kRouteGapM, kCloseM);
    return;
  }
  const double ahead_m = std::min(LengthOf(other.route), passer.has_right_of_way ? HUGE_VAL : kCourtesyAheadM);
  for (int step = 0; (step - 1) * kClaimStepM < ahead_m; ++step) {
    const Point2 place = PointAlong(other.route, step * kClaimStepM);
    mark(place, kRouteGapM, passer.has_right_of_way ? kTaken : kCourtesyM);
    const bool is_tight = terrain.RoomAt(terrain.layout().CellAt(place)) < bodies_m + kBodyGapM;
    if (passer.has_right_of_way) mark(place, is_tight ? kThroatGapM : kAmpleRouteGapM, kCloseM);
  }
}

WayAside BestPlaceOn(CostGrid roads, const Traveller& robot, std::span<const Passer> others,
                     const std::optional<Point2>& mouth, const Terrain& terrain) {
  const GridLayout layout = roads.layout();
  Grid<float> drawbacks_m(layout, 0);
  for (const Passer& passer : others) {
    const double apart_m = robot.capabilities.footprint.InnerRadius() + passer.robot->radius_m() + kBodyGapM;
    RaiseCosts({passer.robot->position(), apart_m}, passer.makes_room ? kCostOfPushing : kBlocked, robot, roads);
    MarkClaims(passer, robot, terrain, drawbacks_m);
  }
  if (mouth) RaiseCosts({*mouth, robot.radius_m() + kRouteGapM}, kBlocked, robot, roads);

  const CostField field = CostField::Flood(roads, layout.CellAt(robot.position()));
  std::optional<Cell> best;
  double least_m = HUGE_VAL;
  for (size_t i = 0; i < roads.cells().size(); ++i) {
    if (roads.cells()[i] == kBlocked || drawbacks_m.cells()[i] == kTaken) continue;
    const Cell cell = layout.CellOf(i);
    double cost_m = field.CostTo(cell) + drawbacks_m[cell] + kWorthOfRoomM * roads[cell] / kCostPerMetre;
    if (mouth) {
      cost_m += kPullOfMouth * std::abs((layout.CentreOf(cell) - *mouth).norm() - robot.radius_m() - kFromMouthM);
    }
    if (cost_m >= least_m) continue;
    best = cell;
    least_m = cost_m;
  }
  if (!best) return {};
  return {.route = SimplifyToLegs(roads, field.PathTo(*best)), .cost_m = field.CostTo(*best)};
}

}  // namespace

WayAside FindWaitingPlace(const Traveller& robot, std::span<const Passer> others, const std::optional<Point2>& mouth,
                          const Terrain& terrain, const TrafficOptions& options) {
  WayAside way;
  for (const double radius_m : kSearchRadiiM) {
    way = BestPlaceOn(RoadsWithin({robot.position(), radius_m}, robot, {}, terrain, options), robot, others, mouth,
                      terrain);
    if (way.cost_m < kCostWorthRadii * radius_m) break;
  }
  return way;
}

}  // namespace covey
