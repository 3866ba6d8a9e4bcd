// Which end of the robot leads, and what to do where it cannot turn.
#pragma once

#include <optional>

#include "agent/control/local_planner.h"

namespace covey {

// A car is in the gear of its path. Any other robot goes forwards, unless its path leads backwards or it has come to a
// stand, and its corners have no room to swing. It then drives to the nearest place where they have, or if none is
// near, reverses along the path.
class GearChoice {
 public:
  // Call it for every frame. Returns the command while the robot is on its way to such a place.
  std::optional<Twist2> Update(const LocalProblem& problem, const RobotProfile& profile);

  bool reversing() const { return reversing_; }

 private:
  bool reversing_ = false;
  bool making_room_ = false;
  double stood_s_ = 0;
};

}  // namespace covey
