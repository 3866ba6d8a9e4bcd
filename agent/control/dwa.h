// The dynamic window approach, for a differential or an omnidirectional drive.
#pragma once

#include <utility>

#include "agent/control/local_planner.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"

namespace covey {

struct DwaOptions {
  double horizon_s = 1.6;
  double comfortable_gap_m = 0.25;

  void Declare(const OptionTable& table);
};

// Rolls out manoeuvres that begin with a velocity within reach of one period, scores each for progress along the path
// and for clearance, and returns the first velocity of the best. A manoeuvre turns to a heading and then holds it. The
// textbook's constant arcs cannot straighten out, so they turn slowly or overshoot, and do not line up with a door.
// An omnidirectional robot slides along that heading at once, and either turns to face its way or keeps its yaw.
class Dwa final : public LocalPlanner {
 public:
  Dwa(const DwaOptions& options, RobotProfile profile) : options_(options), profile_(std::move(profile)) {}

  Twist2 Steer(const LocalProblem& problem) override;

 private:
  DwaOptions options_;
  RobotProfile profile_;
  bool reversing_ = false;    // Only while the path leads backwards and there is no room to turn round.
  bool making_room_ = false;  // Driving to where the corners of the body are free to swing.
  double stood_s_ = 0;
};

}  // namespace covey
