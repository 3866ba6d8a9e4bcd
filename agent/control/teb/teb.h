// Timed elastic bands, for every kind of drive.
#pragma once

#include <memory>

#include "agent/control/local_planner.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"

namespace covey {

struct TebOptions {
  double horizon_s = 4;
  double comfortable_gap_m = 0.25;
  double mover_gap_m = 0.4;
  int bands = 3;
  int iterations = 6;
  double switch_gain = 0.1;

  void Declare(const OptionTable& table);
};

// Keeps a band of poses and time steps for each way round the obstacles, optimises each for time and clearance within
// the robot's limits, and follows the start of the best one that the body can really drive. The work in a step is
// bounded by the options and not by a clock.
class Teb final : public LocalPlanner {
 public:
  // The footprint of `profile` is about the point that the robot turns about.
  Teb(const TebOptions& options, const RobotProfile& profile);
  ~Teb() override;

  Twist2 Steer(const LocalProblem& problem) override;

 private:
  class Bands;
  std::unique_ptr<Bands> bands_;
};

}  // namespace covey
