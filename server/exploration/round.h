// One round of planning for one map: detect frontiers, review the robots' goals, and give new ones. It touches nothing
// outside the `Round`, so it runs as a job.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/exploration/attempts.h"
#include "server/exploration/options.h"
#include "server/exploration/sweep.h"
#include "server/fleet/anchored_goal.h"
#include "server/fleet/marshal.h"
#include "server/jobs/job.h"
#include "server/tours/sketch.h"
#include "server/traffic/roads.h"

namespace covey {

// A drive to where a robot of another map should be standing.
struct Visit {
  AnchoredPoint host;
  AnchoredPoint side;  // The side of it to stop on.
  double host_radius_m = 0;
  bool begun = false;
};

// What `lookahead` remembers of a robot.
struct Touring {
  std::vector<AnchoredPoint> tour;     // The frontiers that it is to see, in order.
  std::vector<AnchoredPoint> refused;  // Those that it has lately had no view of.
  double refused_until_s = 0;
  bool is_peeking = false;  // Its route passes in sight of its target, and does not go there.
  std::vector<AnchoredPoint> peeked_in_vain;
};

// What exploration remembers of a robot.
struct Duty {
  std::optional<AnchoredPoint> target;  // What its goal is for. Absent if that is no frontier.
  double deadline_s = 0;                // When the lease on its goal runs out.
  double yield_until_s = 0;
  std::optional<AnchoredPoint> base;  // The first roomy place where it stood.
  std::optional<Visit> visit;         // It comes before exploring. The round drops it when it is over or impossible.
  std::optional<AnchoredPoint> stranger;  // While it yields: where a robot that is not in this map blocked it.
  Tree local_tree;
  Touring touring;
  uint64_t glanced = 0;  // The last of its keyframes that a round has had.
  Conduct conduct;
};

// A robot in the map.
struct Scout {
  Traveller robot;  // The round fills in `route` and `yielding`.
  uint64_t boot = 0;
  bool available = true;     // If not, it is only an obstacle.
  bool keyframes_in = true;  // The map holds everything that it has seen.
  std::optional<AnchoredGoal> goal;
  GoalState goal_state = GoalState::kNone;
  GoalFailure goal_failure = GoalFailure::kNone;
  Duty duty;
  bool stopped = false;  // By a person. It is not available, but is waited for where only it can go.
};

// What a mission has learnt. It is all anchored, so it follows its submaps through loop closures and joins.
struct Findings {
  Tree global_tree;
  std::vector<AnchoredPoint> rrt_finds;
  std::vector<Attempt> attempts;
  std::vector<Door> doors;
};

class TourBoard;

// What is worked out from one map, and kept only to save working it out again.
struct Survey {
  Terrain terrain;
  FrontierSweep sweep;
  std::shared_ptr<TourBoard> tour_board;  // While the team is large.
  Sketch sketch;
  double round_s = 0;   // When the last round was.
  double toured_s = 0;  // When tours were last planned.
  double grown_s = 0;   // When the RRTs last grew.
};

struct LeftFrontier {
  AnchoredPoint place;
  std::optional<Setback> setback;  // The latest, if a robot has tried it.
};

struct Round {
  std::shared_ptr<const MapSnapshot> map;
  Polygon boundary;
  double now_s = 0;
  uint64_t seed = 0;
  bool search_hard = false;  // The last round found nothing to do.

  // Brought up to date by the round. A new goal has id zero.
  std::vector<Scout> scouts;
  Findings findings;
  Survey survey;

  // Results.
  std::vector<LeftFrontier> frontiers;  // Whether or not they can be reached, less untried cracks.
  std::optional<int> open_frontiers;    // How many a robot that needed a goal could choose from.
  bool busy = false;                    // A robot has a goal, or may have one when traffic or its keyframes allow.
  bool blind = false;                   // Nobody is busy, and the map shows too little floor to say that all is seen.
  std::vector<Event> events;
  std::vector<Job> jobs;  // Work that no robot need wait for.

  std::vector<Glance> glances;  // An input: the latest keyframes, to look for doors in.
};

void PlanRound(Round& round, const ExplorationOptions& options, const TrafficOptions& traffic);

}  // namespace covey
