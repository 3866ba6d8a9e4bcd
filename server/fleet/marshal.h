// Traffic, as a layer round a round of planning. Whatever gives robots their goals never sees that one is waiting or
// moving aside: it finds each robot with its own goal, and the marshal then puts that off where it has to.
#pragma once

#include <optional>
#include <vector>

#include "server/fleet/anchored_goal.h"
#include "server/traffic/right_of_way.h"
#include "shared/messages/operator.h"

namespace covey {

// What traffic remembers of a robot.
struct Conduct {
  std::optional<Wait> wait;
  std::optional<AnchoredGoal> put_off;  // Its own goal, while it waits or queues.
  std::optional<AnchoredPoint> last_place;
  double stalled_s = 0;  // There.
  double deadlocks = 0;
};

// What a round knows of a robot.
struct Driver {
  const Traveller& robot;
  std::optional<AnchoredGoal>& goal;
  GoalState& goal_state;
  GoalFailure goal_failure = GoalFailure::kNone;
  Conduct& conduct;
  bool movable = true;  // If not, its goal is left alone, and its route is taken as it is.
};

class Marshal {
 public:
  // `step_s` has passed since the last round.
  Marshal(std::vector<Driver> drivers, const MapSnapshot& map, double step_s);

  // Gives each robot back its own goal, and hides the failures that traffic has caused and may yet cure.
  void Begin();
  // Replaces the goal of each robot that is to wait, or to go another way. A goal that must be sent has id zero.
  void End(const TerrainSource& terrain, const TrafficOptions& options, std::vector<Event>& events);

 private:
  std::vector<Point2> RouteOf(const std::optional<AnchoredGoal>& goal, const Traveller& robot) const;
  void NoteProgress(const Driver& driver, RoadUser& user) const;
  void GiveBackGoal(size_t index);
  void Order(size_t index);

  std::vector<Driver> drivers_;
  const MapSnapshot& map_;
  double step_s_;
  // One of each for each driver.
  std::vector<RoadUser> users_;
  std::vector<std::optional<AnchoredGoal>> goals_aside_;
};

}  // namespace covey
