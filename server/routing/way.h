// Finding the way to a place that need not have been seen. Unknown floor is taken to be open until the map shows that
// it is not, and a gap that the map's cells make doubtful is left for the robot to judge.
#pragma once

#include <span>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "server/traffic/roads.h"

namespace covey {

// Where something that the map does not show has stopped the robot.
struct Hindrance {
  Disc place;
  bool shut = false;  // Otherwise it is only dear.
};

struct Journey {
  Point2 goal = Point2::Zero();
  Polygon boundary;  // Empty for none.
  std::vector<Hindrance> hindrances;
  // If only things the size of a person shut the way, go and see whether they are still there.
  bool doubts_small_things = true;
};

struct Way {
  std::vector<Point2> route;                 // From the robot to the goal; empty if there is a failure.
  GoalFailure failure = GoalFailure::kNone;  // `kGoalInObstacle` or `kNoPath`.
  bool is_new = true;                        // Otherwise the robot's present route is as good as any.
};

// `fleet` holds every robot in the map, `robot` too. Those that stand are dear to pass.
Way FindWay(const Journey& journey, const Traveller& robot, std::span<const Traveller> fleet, const MapSnapshot& map);

}  // namespace covey
