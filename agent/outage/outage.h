// What a robot does when it is cut off from the server. It finishes its goal, goes on for as long as the server's last
// directive allows, goes back to where it last had a link, and waits there.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "agent/navigation/navigator.h"
#include "agent/outage/own_map.h"
#include "agent/outage/own_routes.h"
#include "shared/messages/fleet.h"

namespace covey {

class Outage {
 public:
  explicit Outage(Footprint footprint) : footprint_(std::move(footprint)) {}

  OwnMap& map() { return map_; }

  // Call for each frame, with the newest directive and what has become of the last goal, whoever gave it.
  void Update(const Directive& directive, double time_s, const Pose2& local_from_body, const GoalReport& report);

  // It follows `goal()`, in the local frame, and not the directive.
  bool in_charge() const { return stage_ > Stage::kFinishing; }
  const std::optional<Goal>& goal() const { return goal_; }
  // Whether the robot had finished with a goal of the server's before it went on by itself.
  bool HasLeft(const Goal& goal) const { return goal.id == left_goal_; }
  // For how long in all it has been in charge.
  double in_charge_s() const { return in_charge_s_; }

 private:
  enum class Stage : uint8_t { kLinked, kFinishing, kExploring, kReturning, kWaiting };

  void Enter(Stage stage);
  void Finish(const Directive& directive, const GoalReport& report);
  void Explore(const Pose2& local_from_body, const GoalReport& report);
  void Return(const Point2& position, const GoalReport& report);
  void SetOut(std::vector<Point2> route);
  bool IsUnderWay(const GoalReport& report) const;

  Footprint footprint_;
  OwnMap map_;
  Stage stage_ = Stage::kLinked;
  double time_s_ = 0;
  double heard_s_ = 0;    // The status that the last timely directive answered.
  double entered_s_ = 0;  // This stage.
  double in_charge_s_ = 0;
  uint64_t left_goal_ = 0;

  Tether tether_;
  std::optional<Goal> goal_;
  uint64_t goals_ = 0;
  double set_out_s_ = 0;
  Point2 wanted_ = Point2::Zero();  // What `goal_` is to show.
  std::vector<Point2> tried_;       // What earlier goals of this spell were to show.
  int tries_back_ = 0;
};

}  // namespace covey
