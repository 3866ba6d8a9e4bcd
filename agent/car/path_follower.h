// Drives a car's path, handing a local planner one gear's stretch at a time.
#pragma once

#include <memory>
#include <span>

#include "agent/car/hybrid_a_star.h"
#include "agent/control/local_planner.h"
#include "agent/control/pilot.h"

namespace covey {

class PathFollower {
 public:
  PathFollower(const RobotProfile& profile, std::unique_ptr<LocalPlanner> local_planner);

  // With an empty path the car stands.
  void Begin(CarPath path);
  Twist2 Steer(const Situation& situation);

  // What is left to drive.
  const CarPath& path() const { return path_; }
  double LengthLeft() const;
  // Whether the car is near its path, and the rest of that is clear of obstacles.
  bool IsSound(const Situation& situation) const;

 private:
  // Drops what has been driven.
  void Advance(const BodyState& state);

  CarShape car_;
  CarGeometry geometry_;
  std::unique_ptr<LocalPlanner> local_planner_;
  CarPath path_;
  bool has_set_off_ = false;  // On the first stretch, with its wheels turned.
  bool has_moved_ = false;
};

bool HasReversing(const CarPath& path);

inline bool Stands(const BodyState& state) { return std::abs(state.velocity.vx) < 0.01; }

}  // namespace covey
