// Finds a path that a car can drive along the next part of its route, a little at each step.
#pragma once

#include <deque>
#include <optional>
#include <span>

#include "agent/car/aim.h"
#include "agent/car/hybrid_a_star.h"

namespace covey {

enum class Purpose : uint8_t {
  kOnTheWay,
  kToTheGoal,
  kToFindRoom,  // Away from the route, which leads back along a road too narrow to turn in.
  kToBackUp,
};

struct CarPlan {
  CarPath path;
  Purpose purpose = Purpose::kOnTheWay;
};

// The part of the floor that a car plans on. People are not on it.
OccupancyGrid FloorAround(const Situation& situation, const CarShape& car);

// Asks for less each time that it fails: first less room at the sides, then any yaw, and last a place ahead from which
// the car may see where to turn.
class RouteSearch {
 public:
  struct Request {
    CarStart start;
    const Goal& goal;
    std::span<const Point2> route;
    double progress_m = 0;
    GoalTolerance tolerance;
    bool may_back_out = true;  // Whether the route may be driven in reverse.
  };

  RouteSearch(const Request& request, const Situation& situation, const CarShape& car, const CarOptions& options);
  RouteSearch(const RouteSearch&) = delete;
  RouteSearch& operator=(const RouteSearch&) = delete;

  // Works for a few milliseconds at most, and returns whether it has finished.
  bool Continue();

  const CarStart& start() const { return start_; }
  // Once it has finished: the plan, or why there is none.
  const std::optional<CarPlan>& plan() const { return plan_; }
  GoalFailure failure() const { return obstruction_ == GoalFailure::kNone ? GoalFailure::kNoPath : obstruction_; }
  // Whether the way is open, and the car only lacks room to get on to it.
  bool lacks_room() const { return obstruction_ == GoalFailure::kNone; }

 private:
  struct Attempt {
    CarTarget target;
    double margin_m = 0;
    Purpose purpose = Purpose::kOnTheWay;
  };

  CarOptions options_;
  CarStart start_;
  CarMap map_;
  std::deque<Attempt> attempts_;
  std::optional<HybridAStar> search_;  // For the first of them.
  std::optional<CarPlan> plan_;
  GoalFailure obstruction_ = GoalFailure::kNone;
};

}  // namespace covey
