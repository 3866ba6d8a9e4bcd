#include "shared/geometry/pose2.h"

namespace covey {

Pose2 Integrate(const Twist2& velocity, double seconds) {
  const double turn = velocity.wz * seconds;
  const Point2 straight = Point2(velocity.vx, velocity.vy) * seconds;
  if (std::abs(turn) < 1e-6) return {straight, turn};
  return {(straight * std::sin(turn) + Perpendicular(straight) * (1 - std::cos(turn))) / turn, turn};
}

Pose2 Interpolate(const Pose2& from, const Pose2& to, double fraction) {
  return {from.position() + fraction * (to.position() - from.position()),
          from.yaw() + fraction * WrapAngle(to.yaw() - from.yaw())};
}

}  // namespace covey
