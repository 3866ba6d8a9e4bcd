// The vector field histogram, for every kind of drive.
#pragma once

#include <memory>

#include "agent/control/local_planner.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"

namespace covey {

struct VfhOptions {
  double window_s = 1.2;
  double comfortable_gap_m = 0.15;
  int wide_valley_sectors = 9;

  void Declare(const OptionTable& table);
};

// Sorts the obstacles near the robot into a polar histogram, and steers at the path if that way is free, or else into
// the nearest valley. Obstacles are enlarged by the body, and directions beyond a blocked turning circle are masked, as
// in VFH+. The true footprint is checked along what it commands.
class Vfh final : public LocalPlanner {
 public:
  // The footprint of `profile` is about the point that the robot turns about.
  Vfh(const VfhOptions& options, const RobotProfile& profile);
  ~Vfh() override;

  Twist2 Steer(const LocalProblem& problem) override;

 private:
  class Pilot;
  std::unique_ptr<Pilot> pilot_;
};

}  // namespace covey
