// Telling the returns from other robots apart from those of the building.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/fleet.h"
#include "shared/messages/robot.h"

namespace covey {

// Where another robot should be now, in this robot's local frame.
struct NearbyRobot {
  Point2 position = Point2::Zero();
  Point2 velocity = Point2::Zero();
  double radius_m = 0;
  double doubt_m = 0;  // How far from `position` it may really be.

  bool MayCover(const Point2& point) const {
    return (point - position).squaredNorm() <= (radius_m + doubt_m) * (radius_m + doubt_m);
  }
};

// Carries the directive's neighbours forward to `time_s`. News that is too old to say where they are gives none.
std::vector<NearbyRobot> PredictNeighbours(const Directive& directive, double time_s);

// `frame`, with NaN for each return that may have come from one of `robots`.
SensorFrame WithoutRobots(SensorFrame frame, const Pose2& local_from_body, std::span<const NearbyRobot> robots);

}  // namespace covey
