#include "agent/control/local/pursuit.h"

#include <algorithm>
#include <cmath>

#include "shared/config/ackermann.h"
#include "shared/search/legs.h"

namespace covey {

double CarAimDistance(const CarGeometry& car) { return 0.5 * car.MinTurnRadius(); }

Point2 PointAlongOrBeyond(std::span<const Point2> path, double metres, const Point2& end_direction) {
  return PointAlong(path, metres) + std::max(0.0, metres - LengthOf(path)) * end_direction;
}

Twist2 DriveAt(const Point2& aim, double speed_mps, const BodyState& state, const DriveLimits& drive) {
  constexpr double kTurnFirstRad = 0.8;
  constexpr double kSteerFirstRad = 0.6;
  constexpr double kLeastCarShare = 0.05;
  const Pose2& pose = state.local_from_body;
  const Point2 offset = pose.Unrotate(aim - pose.position());
  if (offset.isZero()) return {};
  if (drive.type == DriveType::kAckermann) {
    const double steering = SteeringFor(2 * offset.y() / offset.squaredNorm(), drive.car);
    const double share = 1.5 * (1 - std::abs(steering - state.steering_angle) / kSteerFirstRad);
    return CarTwist(std::clamp(share, kLeastCarShare, 1.0) * speed_mps, steering, drive.car);
  }
  const double turn = Bearing(std::signbit(speed_mps) ? Point2(-offset) : offset);
  return {.vx = std::clamp(1.5 * (1 - std::abs(turn) / kTurnFirstRad), 0.0, 1.0) * speed_mps,
          .wz = TurnRateFor(turn, drive)};
}

}  // namespace covey
