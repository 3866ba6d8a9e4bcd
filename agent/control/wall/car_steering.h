// What a wall follower does differently in a car, which cannot turn on the spot at a corner.
#pragma once

#include <optional>
#include <span>

#include "agent/control/pilot.h"
#include "shared/config/robot_profile.h"

namespace covey {

// It turns away from the wall while it still can, and where that is not enough it turns in several moves.
class CarSteering {
 public:
  // `profile` is about the axle. The wall is on `side`.
  CarSteering(const RobotProfile& profile, Side side);

  // Forwards, as near to `curvature` as still leaves room to turn away from `wall`, a line in the local frame.
  Twist2 Drive(double curvature, double speed_mps, std::span<const Point2> wall, const Motion& motion) const;

  // Begins a move backwards. Returns false if it has made too many at this place.
  bool BeginReversing(const Situation& situation);
  // Nothing, unless that move is under way. It ends early if the car `is_held`.
  std::optional<Twist2> Reverse(const Motion& motion, bool is_held);

 private:
  struct Reversal {
    Point2 start;
    double curvature = 0;
  };

  Twist2 Roll(double curvature, double speed_mps, const Motion& motion) const;

  Footprint footprint_;
  CarGeometry car_;
  double away_;  // The curvature of the tightest turn away from the wall.
  std::optional<Reversal> reversal_;
  Point2 first_reversed_at_ = Point2::Zero();
  int reversals_ = 0;  // Near there.
};

}  // namespace covey
