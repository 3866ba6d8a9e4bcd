#include "agent/planning/costmap.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <vector>

#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kResolutionM = 0.04;
constexpr double kLeastGapM = 0.02;  // From the robot's side. Any more would shut gaps that fall between two cells.
constexpr double kDecayM = 0.07;
constexpr double kPeakPenalty = 6;
constexpr double kEscapeM = 0.3;

constexpr float kOnRouteM = 0.3;
constexpr float kCostOfChange = 2;

constexpr double kMovingMps = 0.1;
constexpr double kForecastS = 1.5;
constexpr double kKeepRightM = 0.15;
constexpr double kPassingGapM = 0.3;
constexpr float kCostPerMetreInsideGap = 200;

// Cells lie on one lattice wherever the robot is, so that paths do not shift from one plan to the next.
GridLayout LayoutAround(std::span<const Point2> points, double border_m) {
  Eigen::AlignedBox2d box;
  for (const Point2& point : points) box.extend(point);
  const Point2 origin = ((box.min().array() - border_m) / kResolutionM).floor() * kResolutionM;
  const Point2 cells = (((box.max() - origin).array() + border_m) / kResolutionM).ceil();
  return {origin, kResolutionM, static_cast<int>(cells.x()), static_cast<int>(cells.y())};
}

// From each cell's centre to the nearest point, up to `limit_m`. A distance transform would first round the points to
// cells, and so narrow every gap.
Grid<float> DistanceToPoints(const GridLayout& layout, std::span<const Point2> points, double limit_m) {
  Grid<float> metres(layout, static_cast<float>(limit_m * limit_m));
  Eigen::Map<Eigen::ArrayXXf> squared(metres.cells().data(), layout.width, layout.height);
  const Eigen::ArrayXf columns_m = Eigen::ArrayXf::LinSpaced(layout.width, 0, (layout.width - 1) * layout.resolution_m);
  Eigen::ArrayXf across(layout.width);
  for (const Point2& point : points) {
    const Cell low = layout.CellAt(point.array() - limit_m);
    const Cell high = layout.CellAt(point.array() + limit_m);
    const int first = std::max(low.x, 0);
    const int count = std::min(high.x + 1, layout.width) - first;
    if (count <= 0) continue;
    const Eigen::Vector2f offset = (point - layout.CentreOf({0, 0})).cast<float>();
    across.head(count) = (columns_m.segment(first, count) - offset.x()).square();
    for (int y = std::max(low.y, 0); y < std::min(high.y + 1, layout.height); ++y) {
      const float up = static_cast<float>(y * layout.resolution_m) - offset.y();
      auto row = squared.col(y).segment(first, count);
      row = row.min(across.head(count) + up * up);
    }
  }
  squared = squared.sqrt();
  return metres;
}

void AddCost(uint8_t& cell, float cost) {
  if (cell != kBlocked) cell = static_cast<uint8_t>(std::min<float>(kBlocked - 1, cell + std::max(0.0F, cost)));
}

// Opens the cells around the robot that have more room than it has.
void OpenEscape(const Point2& position, const Grid<float>& clearance_m, CostGrid& costs) {
  const Cell start = costs.layout().CellAt(position);
  if (costs[start] != kBlocked) return;
  const int reach = static_cast<int>(kEscapeM / kResolutionM);
  for (int y = start.y - reach; y <= start.y + reach; ++y) {
    for (int x = start.x - reach; x <= start.x + reach; ++x) {
      if (clearance_m.ValueOr({x, y}, 0) > clearance_m[start])
        costs[{x, y}] = std::min<int>(costs[{x, y}], kBlocked - 1);
    }
  }
}

void KeepToRoute(std::span<const Point2> stretch, double max_detour_m, float cost_per_metre, CostGrid& costs) {
  const Grid<float> off_route_m = DistanceToPoints(costs.layout(), stretch, max_detour_m + kResolutionM);
  for (size_t i = 0; i < costs.cells().size(); ++i) {
    const float metres = off_route_m.cells()[i];
    if (metres > max_detour_m) costs.cells()[i] = kBlocked;
    AddCost(costs.cells()[i], (metres - kOnRouteM) * cost_per_metre);
  }
}

void KeepToPath(std::span<const Point2> corners, CostGrid& costs) {
  std::vector<Point2> places;
  for (int i = 0; i * kOnRouteM / 2 < LengthOf(corners); ++i) places.push_back(PointAlong(corners, i * kOnRouteM / 2));
  const Grid<float> off_path_m = DistanceToPoints(costs.layout(), places, 2 * kOnRouteM);
  for (size_t i = 0; i < costs.cells().size(); ++i) {
    if (off_path_m.cells()[i] > kOnRouteM) AddCost(costs.cells()[i], kCostOfChange);
  }
}

// The places that `robot` will pass through before one at `position` can get to it.
std::vector<Point2> TrackOf(const NearbyRobot& robot, const Point2& position) {
  constexpr int kSteps = 5;
  const Point2 towards = robot.position - position;
  const double speed_mps = robot.velocity.norm();
  if (speed_mps < kMovingMps) return {robot.position};
  const bool oncoming = robot.velocity.dot(towards) < 0;
  const Point2 shift = Perpendicular(towards.normalized()) * (oncoming ? kKeepRightM : 0);
  const double seconds = std::min(kForecastS, towards.norm() / (2 * speed_mps));
  std::vector<Point2> track;
  for (int step = 0; step <= kSteps; ++step)
    track.emplace_back(robot.position + shift + robot.velocity * seconds * step / kSteps);
  return track;
}

void GiveBerth(const NearbyRobot& robot, const Point2& position, const Footprint& footprint, CostGrid& costs) {
  const auto berth_m = static_cast<float>(robot.radius_m + footprint.InnerRadius() + kPassingGapM);
  const Grid<float> apart_m = DistanceToPoints(costs.layout(), TrackOf(robot, position), berth_m);
  for (size_t i = 0; i < costs.cells().size(); ++i) {
    const float inside_m = berth_m - apart_m.cells()[i];
    if (inside_m > 0) AddCost(costs.cells()[i], inside_m * kCostPerMetreInsideGap);
  }
}

bool IsDrivingAway(const NearbyRobot& robot, const Point2& position) {
  return robot.velocity.dot((robot.position - position).normalized()) > 2 * kMovingMps;
}

}  // namespace

CostGrid BuildCostmap(std::span<const Point2> stretch, const Surroundings& surroundings, const Footprint& footprint,
                      double max_detour_m, const Loyalty& loyalty) {
  const Point2& position = stretch.front();
  std::vector<Point2> obstacles(surroundings.obstacles.begin(), surroundings.obstacles.end());
  std::vector<NearbyRobot> robots;
  for (const NearbyRobot& robot : surroundings.robots) {
    if (IsDrivingAway(robot, position)) {
      // It will be gone, so follow it rather than swerve round it.
      std::erase_if(obstacles,
                    [&](const Point2& point) { return (point - robot.position).norm() < robot.radius_m + kDecayM; });
    } else if ((robot.position - position).norm() < (stretch.back() - position).norm() + max_detour_m) {
      robots.push_back(robot);
    }
  }

  // A body with corners needs more room to turn than to pass, so its penalty reaches farther.
  const double corners_m = footprint.OuterRadius() - footprint.InnerRadius();
  const Inflation inflation{
      .blocked_m = footprint.InnerRadius() + kLeastGapM, .decay_m = kDecayM + corners_m / 4, .peak = kPeakPenalty};
  const Grid<float> clearance_m = DistanceToPoints(LayoutAround(stretch, max_detour_m), obstacles, inflation.Reach());
  CostGrid costs = Inflate(clearance_m, inflation);
  OpenEscape(position, clearance_m, costs);
  KeepToRoute(stretch, max_detour_m, loyalty.cost_per_metre_off_route, costs);
  if (!loyalty.last_path.empty()) KeepToPath(loyalty.last_path, costs);
  for (const NearbyRobot& robot : robots) GiveBerth(robot, position, footprint, costs);
  return costs;
}

}  // namespace covey
