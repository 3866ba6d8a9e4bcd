#include "agent/car/car_shape.h"

#include <algorithm>

#include "agent/control/axle_frame.h"

namespace covey {
namespace {

constexpr double kPlannedShareOfLock = 0.9;

}  // namespace

CarShape::CarShape(const RobotProfile& profile)
    : footprint(AboutAxle(profile).footprint),
      low(Point2::Constant(-footprint.disc_radius_m)),
      high(-low),
      centre(-BodyFromAxle(profile.drive).position()),
      turn_radius_m(profile.drive.car.MinTurnRadius() / kPlannedShareOfLock),
      can_reverse(profile.drive.max_reverse_speed_mps > 0) {
  for (const Point2& corner : footprint.corners) {
    low = low.cwiseMin(corner);
    high = high.cwiseMax(corner);
  }
  // The planners walk along edges, so a disc becomes the square round it.
  if (footprint.corners.empty()) footprint = Footprint::Rectangle(length_m(), length_m());
}

double CarShape::GapTo(std::span<const Point2> points, const Pose2& pose, double limit_m) const {
  for (const Point2& point : points) {
    const Point2 in_body = pose.Unrotate(point - pose.position());
    const double beyond_box_m = (low - in_body).cwiseMax(in_body - high).maxCoeff();
    if (beyond_box_m < limit_m) limit_m = std::min(limit_m, footprint.DistanceTo(in_body));
  }
  return limit_m;
}

}  // namespace covey
