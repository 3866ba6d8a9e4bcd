// One round of planning for the errands in one map: hear how each robot has fared, mend its route, and settle who gives
// way. It touches nothing outside the `Dispatch`, so it runs as a job.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/fleet/anchored_goal.h"
#include "server/fleet/marshal.h"
#include "server/mapping/mapper.h"
#include "server/routing/setbacks.h"
#include "server/traffic/roads.h"

namespace covey {

// A robot's drive to its destination. Its times are by `clock_s`, which stands still while a stop holds the robot up.
struct Errand {
  enum class Stage : uint8_t { kNone, kUnderWay, kArrived, kFailed };

  Stage stage = Stage::kNone;
  GoalFailure failure = GoalFailure::kNone;  // With `reason`, why it has failed.
  std::string reason;

  double clock_s = 0;
  std::string held_up_by;  // The robot that was last in its way.
  Setbacks setbacks;
  Conduct conduct;
  std::optional<double> stepped_back_until_s;                 // For someone whom the server does not know.
  int times_displaced = 0;                                    // From its destination.
  std::optional<double> shut_since_s;                         // Since when the map has shown no way.
  std::vector<std::shared_ptr<const MapSnapshot>> open_maps;  // The last few that showed one, oldest first.
  double remembered_s = 0;
  bool took_last_look = false;
  std::optional<double> routed_s;
  // It is getting somewhere as long as its route shortens or the map grows.
  double deadline_s = std::numeric_limits<double>::infinity();
  double least_left_m = std::numeric_limits<double>::infinity();
  double map_m2 = 0;
};

// A robot in the map, with or without an errand.
struct Courier {
  Traveller robot;  // The round fills in `route`.
  uint64_t boot = 0;
  bool available = true;  // If not, it is only an obstacle.
  bool stopped = false;   // By a person.
  Point2 destination = Point2::Zero();
  std::optional<double> yaw;
  GoalState goal_state = GoalState::kNone;
  GoalFailure goal_failure = GoalFailure::kNone;
  std::optional<PlacedKeyframe> latest_keyframe;

  // Brought up to date by the round. A new goal has id zero; one whose route is mended keeps its id.
  std::optional<AnchoredGoal> goal;
  Errand errand;
};

struct Dispatch {
  std::shared_ptr<const MapSnapshot> map;
  Polygon boundary;
  double step_s = 0;  // Since the last round.
  std::vector<Courier> couriers;
  std::vector<Event> events;
};

void PlanDispatch(Dispatch& dispatch, const TrafficOptions& traffic);

}  // namespace covey
