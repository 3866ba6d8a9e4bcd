// What takes a robot to one goal, or says why it cannot.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "agent/control/motion.h"
#include "agent/sensing/surroundings.h"
#include "shared/grid/grid.h"
#include "shared/messages/fleet.h"

namespace covey {

class People;

// The robot at one frame. All is in the local frame, and the body frame is at the point that the robot turns about.
struct Situation {
  double time_s = 0;
  Motion motion;
  Surroundings surroundings;  // What is known to be there. Paths go round it.
  // Those obstacles, and the edge of the floor that the robot has not seen. The gate keeps the body off all of them: a
  // path may lead over unknown floor, but the robot looks before it drives there.
  std::span<const Point2> hazards;
  double margin_m = 0;  // The gate's.
  // The floor on a path that the robot should turn its camera to, if any. Empty for a robot with no camera.
  std::function<std::optional<Point2>(std::span<const Point2> path)> where_to_look;
  double headway_s = 0;                  // The gate's.
  const OccupancyGrid* floor = nullptr;  // For a car: what it has seen, with those obstacles marked.
  // For a car. They are among the hazards, but are not marked on its floor.
  const People* people = nullptr;
};

// What a robot that is stuck asks to have taken out of its way.
enum class Forget : uint8_t {
  kNothing,
  kStale,       // Remembered obstacles, but for those that the body could meet while it turns or backs up.
  kBlindStart,  // Its doubt of the floor just round where it was switched on.
  kEverything,  // All that it remembers, but for what it has bumped into and what it could fall down.
};

struct Steering {
  Twist2 velocity;  // The gate may still reduce it.
  GoalState state = GoalState::kDriving;
  GoalFailure failure = GoalFailure::kNone;
  Forget forget = Forget::kNothing;
};

struct GoalTolerance {
  double position_m = 0.1;
  double yaw_rad = 0.1;
};

// One is made for each goal, and made anew, perhaps far along the route, after a halt or a change of settings.
class Pilot {
 public:
  virtual ~Pilot() = default;

  // Called for every frame until the state is no longer `kDriving`. `goal` is in the local frame, so it moves when the
  // map does. It is for the origin of the robot's own body frame, wherever the robot turns about.
  virtual Steering Steer(const Goal& goal, const Situation& situation) = 0;
};

}  // namespace covey
