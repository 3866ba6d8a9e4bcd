#include "server/traffic/lanes.h"

#include <algorithm>

#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kLaneStepM = 0.1;
constexpr double kApproachM = 2;      // A robot decides this far before a lane...
constexpr double kApproachS = 1.5;    // ...and this long before that.
constexpr double kRoomToPassM = 0.4;  // Over the width of the two bodies.
constexpr double kOncomingCosine = -0.5;

Point2 HeadingAlong(std::span<const Point2> route, double metres) {
  return (PointAlong(route, metres + kLaneStepM) - PointAlong(route, metres - kLaneStepM)).normalized();
}

bool IsNarrowerThan(double width_m, std::span<const Point2> route, double metres, const OccupancyGrid& map) {
  const Point2 place = PointAlong(route, metres);
  const Point2 left = Perpendicular(HeadingAlong(route, metres));
  double found_m = 0;
  for (const double side : {1, -1}) {
    double wall_m = width_m;
    WalkRay(map.layout(), place, place + left * side * width_m, [&](Cell cell, double along_m) {
      if (map.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kOccupied) wall_m = along_m;
      return wall_m == width_m;
    });
    found_m += wall_m;
  }
  return found_m < width_m;
}

}  // namespace

bool MustWaitFor(const Traveller& other, const Traveller& robot, const OccupancyGrid& map) {
  if (other.name == robot.name || other.route.size() < 2 || robot.route.size() < 2) return false;
  const double width_m =
      2 * (robot.capabilities.footprint.InnerRadius() + other.capabilities.footprint.InnerRadius()) + kRoomToPassM;
  const double approach_m =
      std::min(LengthOf(robot.route), robot.radius_m() + kApproachM + kApproachS * robot.capabilities.max_speed_mps);
  for (int step = 0; step * kLaneStepM < approach_m; ++step) {
    const double own_m = step * kLaneStepM;
    const Point2 place = PointAlong(robot.route, own_m);
    double others_m = ProgressAlong(other.route, place, 0, LengthOf(other.route));
    if ((PointAlong(other.route, others_m) - place).norm() > width_m / 2 || others_m == 0) continue;
    if (HeadingAlong(other.route, others_m).dot(HeadingAlong(robot.route, own_m)) > kOncomingCosine) continue;
    if (!IsNarrowerThan(width_m, robot.route, own_m, map)) continue;
    if (step == 0) return false;  // It is too late to wait.
    // Back to where the other enters the lane. One step that is wider is a hole in the wall as drawn.
    while (others_m > 0 && (IsNarrowerThan(width_m, other.route, others_m - kLaneStepM, map) ||
                            IsNarrowerThan(width_m, other.route, others_m - 3 * kLaneStepM, map))) {
      others_m -= kLaneStepM;
    }
    return others_m < own_m;
  }
  return false;
}

}  // namespace covey
