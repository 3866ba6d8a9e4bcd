// The dynamic window approach, for a car.
#pragma once

#include "agent/car/car_shape.h"
#include "agent/control/dwa.h"
#include "agent/control/local_planner.h"

namespace covey {

// Rolls out manoeuvres that hold a sampled steering angle for a moment and then pursue the path, scores each for
// progress, for keeping to the path and for clearance, and returns the first command of the best. The car slows while
// its wheels are far from the angle that it wants, and if need be stands to turn them.
class CarDwa final : public LocalPlanner {
 public:
  CarDwa(const DwaOptions& options, const RobotProfile& profile)
      : options_(options), drive_(profile.drive), car_(profile) {}

  Twist2 Steer(const LocalProblem& problem) override;

 private:
  DwaOptions options_;
  DriveLimits drive_;
  CarShape car_;
};

}  // namespace covey
