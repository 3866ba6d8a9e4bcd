// Drives a car's path, handing a local planner one gear's stretch at a time.
#pragma once

#include <memory>
#include <optional>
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
  // A little way along the path, from where a new one can carry on with no jerk at the wheel; or where the car is, if
  // the path ends before that. The path must be all forwards.
  CarStart Junction(const BodyState& state) const;
  // Keeps the path as far as `junction`, and then takes `onward`.
  void Splice(const Pose2& junction, CarPath onward);
  Twist2 Steer(const Situation& situation);
  // The same with no local planner, for a path that allows for where people will be and must not be left to dodge them.
  // The car turns no more tightly than the path does, or than is harmless.
  Twist2 Trace(const BodyState& state, const DriveLimits& drive);

  // What is left to drive.
  const CarPath& path() const { return path_; }
  double LengthLeft() const;
  bool IsOnPath(const Pose2& pose) const;
  // Whether the car is near its path, and the rest of that is clear of obstacles.
  bool IsSound(const Situation& situation) const;

 private:
  // The command, if the car is not ready to drive on: at the end, at a change of gear, or with its wheels to turn.
  std::optional<Twist2> Prepare(const BodyState& state);
  // Drops what has been driven.
  void Advance(const BodyState& state);
  // Whether the next length of the path both needs much steering and passes near something.
  bool IsDelicate(const Situation& situation) const;

  CarShape car_;
  CarGeometry geometry_;
  std::unique_ptr<LocalPlanner> local_planner_;
  CarPath path_;
  bool has_set_off_ = false;  // On the first stretch, with its wheels turned.
  bool has_moved_ = false;
};

inline bool Stands(const BodyState& state) { return std::abs(state.velocity.vx) < 0.01; }

}  // namespace covey
