// The world as a wall follower sees it: from the robot, and mirrored if need be so that the wall belongs on the right.
#pragma once

#include <span>
#include <vector>

#include "agent/sensing/obstacle_sources.h"
#include "agent/sensing/surroundings.h"
#include "shared/geometry/pose2.h"
#include "shared/messages/fleet.h"

namespace covey {

class WallView {
 public:
  WallView(const Pose2& local_from_body, Side side, const ObstacleSources& obstacles,
           std::span<const NearbyRobot> robots);

  // Whatever may be a wall. Where a lidar and a camera see the same one, the lidar's sharper points are kept.
  std::span<const Point2> points() const { return points_; }
  // Whether one of them may be on a robot or a person.
  bool MayMove(const Point2& point) const;

  Point2 FromLocal(const Point2& point) const;
  Point2 ToLocal(const Point2& point) const { return local_from_body_ * Point2(point.x(), mirror_ * point.y()); }
  double HeadingOf(double local_yaw) const { return mirror_ * WrapAngle(local_yaw - local_from_body_.yaw()); }
  double YawOf(double heading) const { return local_from_body_.yaw() + mirror_ * heading; }
  Twist2 ToBody(const Twist2& velocity) const { return {velocity.vx, mirror_ * velocity.vy, mirror_ * velocity.wz}; }

 private:
  Pose2 local_from_body_;
  double mirror_;
  std::vector<Point2> points_;
  std::span<const NearbyRobot> robots_;
};

}  // namespace covey
