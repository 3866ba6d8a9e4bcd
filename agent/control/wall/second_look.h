// A camera sees no floor close to the robot, so one that has turned a sharp corner may stand before floor that it has
// not seen and cannot see. It then backs away until it can, looks, and comes back.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>

#include "agent/control/pilot.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Faster than the noise of standing.
inline bool IsMoving(const Twist2& velocity) {
  return std::hypot(velocity.vx, velocity.vy) > 0.02 || std::abs(velocity.wz) > 0.1;
}

class SecondLook {
 public:
  // `unseen` is the place to look at, and `walls` are what it cannot be seen through; both in the local frame.
  SecondLook(const Point2& unseen, std::span<const Point2> walls, const Situation& at_start,
             const RobotProfile& profile);

  // Nothing, once it is back.
  std::optional<Twist2> Steer(const Situation& situation);

 private:
  enum class Leg : uint8_t { kAway, kLooking, kBack };

  void Begin(Leg leg, double time_s);
  Twist2 Shuttle(const Pose2& local_from_body, const Point2& step) const;

  DriveLimits drive_;
  Point2 unseen_;
  Point2 start_;
  Point2 vantage_;
  Leg leg_ = Leg::kAway;
  double leg_began_s_;
  double moved_s_;
};

}  // namespace covey
