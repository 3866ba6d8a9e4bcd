#include "shared/config/wall_task.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr double kSpareToTurnM = 0.06;
constexpr double kSpareToSteerM = 0.4;  // A car's nose swings out when it steers for the wall.

}  // namespace

double OffsetFromWall(const Footprint& footprint, const WallTask& task) {
  double side_m = footprint.corners.empty() ? footprint.disc_radius_m : 0;
  for (const Point2& corner : footprint.corners)
    side_m = std::max(side_m, task.side == Side::kLeft ? corner.y() : -corner.y());
  return side_m + task.distance_m;
}

double RoomToTurn(const Footprint& footprint) { return footprint.OuterRadius() + kSpareToTurnM; }

absl::Status CheckCanFollowWall(const Capabilities& robot, const WallTask& task) {
  const double lacking_m = robot.min_turn_radius_m > 0
                               ? kSpareToSteerM - task.distance_m
                               : RoomToTurn(robot.footprint) - OffsetFromWall(robot.footprint, task);
  if (lacking_m <= 0) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("has no room to turn %g m from a wall; give a distance of %.2f m or more", task.distance_m,
                      std::ceil(100 * (task.distance_m + lacking_m) - 1e-9) / 100));
}

}  // namespace covey
