#include "server/routing/way.h"

#include <algorithm>
#include <optional>

#include "server/routing/chart.h"
#include "server/routing/course.h"
#include "shared/grid/distance_transform.h"
#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr uint8_t kDearest = kBlocked - 1;
constexpr double kDecayRadii = 0.55;
constexpr double kWallPenalty = 6;
// Walls are drawn to the cell and with the lidar's noise, so a gap may be wider than it looks by this many on each
// side.
constexpr double kDoubtCells = 1.2;
constexpr double kSureCells = 0.2;
constexpr double kSqueezeM = 8;  // The detour that is better than a gap which may prove too narrow.
constexpr int kUnknownCost = 2;
constexpr double kPassingM = 0.25;
constexpr uint8_t kStandingCost = 3 * kCostPerMetre;  // A robot that can be asked to move is worth only a short detour.
constexpr double kPersonM = 0.7;
constexpr double kDeepestInWallM = 0.6;  // Unknown space this near to a surface, with no way in, is solid.
constexpr double kAsGoodShare = 1.03;
constexpr double kAsGoodM = 0.15;
constexpr double kOnRouteM = 0.3;

// A chart, and the distance from each of its cells to the nearest that is occupied.
struct Soundings {
  OccupancyGrid chart;
  Grid<float> clearance_m;
};

class Wayfinder {
 public:
  Wayfinder(const Journey& journey, const Traveller& robot, std::span<const Traveller> fleet, const MapSnapshot& map)
      : journey_(journey),
        robot_(robot),
        fleet_(fleet),
        radius_m_(robot.capabilities.footprint.InnerRadius()),
        all_(Sound(DrawChart(map, robot, fleet, journey.goal, journey.boundary))),
        layout_(all_.chart.layout()),
        last_(layout_.CellAt(journey.goal.cwiseMax(layout_.CentreOf({0, 0}))
                                 .cwiseMin(layout_.CentreOf({layout_.width - 1, layout_.height - 1})))) {}

  Way Find() {
    const CostGrid costs = CostsOf(all_, /*wary_of_unknown=*/true);
    if (!IsOpen(costs, last_) && IsGoalInWall()) return {.failure = GoalFailure::kGoalInObstacle};
    if (std::optional<Way> way = WayOver(costs)) return AvoidingSqueezes(*std::move(way), costs);

    CostGrid hopeful = CostsOf(Lasting(), /*wary_of_unknown=*/false);
    for (size_t i = 0; i < hopeful.cells().size(); ++i) {
      if (hopeful.cells()[i] != kBlocked) hopeful.cells()[i] = std::min(costs.cells()[i], kDearest);
    }
    if (std::optional<Way> way = WayOver(hopeful)) return *std::move(way);
    const bool is_buried = all_.chart[last_] != Occupancy::kFree && all_.clearance_m[last_] < kDeepestInWallM;
    return {.failure = is_buried ? GoalFailure::kGoalInObstacle : GoalFailure::kNoPath};
  }

 private:
  Inflation InflationAt(double cell_m) const {
    return {.blocked_m = std::max(radius_m_ - kDoubtCells * cell_m, cell_m / 2),
            .decay_m = kDecayRadii * std::max(radius_m_, cell_m),
            .peak = kWallPenalty};
  }

  Soundings Sound(OccupancyGrid chart) const {
    const double limit_m = std::max(InflationAt(chart.layout().resolution_m).Reach(), kDeepestInWallM + 0.01);
    Grid<float> clearance_m = DistanceToOccupied(chart, limit_m);
    return {std::move(chart), std::move(clearance_m)};
  }

  // The chart of what is sure to be there still.
  const Soundings& Lasting() {
    if (!journey_.doubts_small_things) return all_;
    double size_m = kPersonM;
    for (const Traveller& other : fleet_) {
      if (other.name != robot_.name) size_m = std::max(size_m, 2 * other.radius_m() + layout_.resolution_m);
    }
    if (!lasting_) lasting_ = Sound(WithoutSmallThings(all_.chart, size_m));
    return *lasting_;
  }

  bool IsGoalInWall() {
    if (!journey_.boundary.empty() && SignedDistance(journey_.boundary, journey_.goal) > -radius_m_) return false;
    // The robot may stop a little short of a goal that is on the floor beside a wall.
    return Lasting().clearance_m[last_] < (all_.chart[last_] == Occupancy::kFree ? radius_m_ / 2 : radius_m_);
  }

  // A far wall is drawn with holes in it, so to be wary is to give only floor that was seen the benefit of the doubt.
  CostGrid CostsOf(const Soundings& soundings, bool wary_of_unknown) const {
    CostGrid costs = Inflate(soundings.clearance_m, InflationAt(layout_.resolution_m));
    const auto least_m = static_cast<float>(wary_of_unknown ? radius_m_ + layout_.resolution_m : 0);
    const std::span<const Occupancy> states = soundings.chart.cells();
    const std::span<const float> clearances_m = soundings.clearance_m.cells();
    const std::span<uint8_t> cells = costs.cells();
    for (size_t i = 0; i < cells.size(); ++i) {
      if (states[i] != Occupancy::kUnknown || cells[i] == kBlocked) continue;
      cells[i] = clearances_m[i] < least_m ? kBlocked : static_cast<uint8_t>(cells[i] + kUnknownCost);
    }
    OpenWayOut(soundings.clearance_m, costs);
    for (const Hindrance& hindrance : journey_.hindrances) {
      Raise(hindrance.place, hindrance.shut ? kBlocked : kDearest, costs);
    }
    for (const Traveller& other : fleet_) {
      if (other.name == robot_.name || !other.standing) continue;
      Raise({other.position(), robot_.radius_m() + other.radius_m() + kPassingM}, kStandingCost, costs);
    }
    return costs;
  }

  // A robot that is too close to something may drive wherever it comes no closer.
  void OpenWayOut(const Grid<float>& clearance_m, CostGrid& costs) const {
    const float own_m = clearance_m.ValueOr(layout_.CellAt(robot_.position()), 0);
    ForEachCell(layout_, {robot_.position(), 2 * robot_.radius_m()}, [&](Cell cell) {
      if (clearance_m[cell] >= own_m && clearance_m[cell] > 0) costs[cell] = std::min(costs[cell], kDearest);
    });
  }

  void Raise(Disc disc, uint8_t cost, CostGrid& costs) const {
    // The robot must be free to drive away from it.
    disc.radius_m = std::min(disc.radius_m, (disc.centre - robot_.position()).norm() - layout_.resolution_m);
    ForEachCell(layout_, disc, [&](Cell cell) { costs[cell] = std::max(costs[cell], cost); });
  }

  std::optional<Way> WayOver(const CostGrid& costs) const {
    const std::optional<Cell> end =
        NearestOpenCell(costs, layout_.CentreOf(last_), radius_m_ + 2 * layout_.resolution_m);
    if (!end) return std::nullopt;
    std::vector<Point2> route = SetCourse(robot_, *end, costs, all_.chart);
    if (route.empty()) return std::nullopt;
    if (route.size() > 1 && *end == layout_.CellAt(journey_.goal)) route.pop_back();
    route.push_back(journey_.goal);
    if (IsPresentRouteAsGood(route, costs)) return Way{.route = robot_.route, .is_new = false};
    return Way{.route = std::move(route)};
  }

  bool IsPresentRouteAsGood(std::span<const Point2> route, const CostGrid& costs) const {
    const std::vector<Point2>& present = robot_.route;
    if (present.size() < 2 || (present.front() - robot_.position()).norm() > radius_m_ + kOnRouteM) return false;
    if ((present.back() - journey_.goal).norm() > layout_.resolution_m / 2) return false;
    const CostedRoute open = OpenPartOf(present, costs);
    const double extra_m = open.cost_m - OpenPartOf(route, costs).cost_m;
    // A route that is cheaper than the new one is one that the robot was to be kept off.
    return open.corners.back() == present.back() &&
           std::abs(extra_m) < kAsGoodM + (kAsGoodShare - 1) * std::min(open.cost_m, robot_.capabilities.lidar_range_m);
  }

  // Prefers a way on which the robot is sure to fit, if that is not much longer.
  Way AvoidingSqueezes(Way way, const CostGrid& costs) const {
    const auto sure_m = static_cast<float>(radius_m_ - kSureCells * layout_.resolution_m);
    // Near either end there is no choice.
    const auto is_squeeze = [&](Cell cell) {
      return all_.clearance_m[cell] < sure_m && costs[cell] != kBlocked &&
             (layout_.CentreOf(cell) - robot_.position()).norm() > robot_.radius_m() &&
             (layout_.CentreOf(cell) - journey_.goal).norm() > robot_.radius_m();
    };
    bool squeezes = false;
    for (size_t i = 1; i < way.route.size() && !squeezes; ++i) {
      WalkRay(layout_, way.route[i - 1], way.route[i], [&](Cell cell, double) {
        squeezes = layout_.Contains(cell) && is_squeeze(cell);
        return layout_.Contains(cell) && !squeezes;
      });
    }
    if (!squeezes) return way;
    CostGrid sure = costs;
    for (int y = 0; y < layout_.height; ++y) {
      for (int x = 0; x < layout_.width; ++x) {
        if (is_squeeze({x, y})) sure[{x, y}] = kBlocked;
      }
    }
    const std::optional<Way> other = WayOver(sure);
    const auto cost_m = [&](const Way& one) { return OpenPartOf(one.route, costs).cost_m; };
    return other && cost_m(*other) < cost_m(way) + kSqueezeM ? *other : way;
  }

  const Journey& journey_;
  const Traveller& robot_;
  std::span<const Traveller> fleet_;
  double radius_m_;  // Of the circle inside the robot.
  Soundings all_;
  std::optional<Soundings> lasting_;
  GridLayout layout_;
  Cell last_;  // The goal's cell, or the nearest that the chart has.
};

}  // namespace

Way FindWay(const Journey& journey, const Traveller& robot, std::span<const Traveller> fleet, const MapSnapshot& map) {
  return Wayfinder(journey, robot, fleet, map).Find();
}

}  // namespace covey
