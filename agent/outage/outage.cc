#include "agent/outage/outage.h"

#include <utility>

#include "shared/messages/keep_out.h"

namespace covey {
namespace {

// A directive's age is the time there and back, since it names the status that it answers.
constexpr double kLostAfterS = 5;
constexpr double kFoundWithinS = 3;

constexpr uint64_t kFirstLoneGoal = uint64_t{1} << 61;  // Far beyond any that a server gives.
constexpr double kShortestForayS = 2;
constexpr double kBackM = 0.3;
constexpr double kTryAgainS = 10;  // Whatever is in the way back may move.
constexpr int kMostTries = 20;

Tether TetherOf(const Directive& directive, const Point2& link) {
  const Pose2 local_from_map = directive.map_from_local->Inverse();
  Tether tether{.link = link,
                .range_m = directive.contingency->range_m.value_or(HUGE_VAL),
                .boundary = Transform(local_from_map, directive.contingency->boundary)};
  for (const Polygon& zone : KeepOutOf(directive)) tether.keep_out.push_back(Transform(local_from_map, zone));
  if (!directive.map) return tether;
  for (const Polygon& zone : KeepOutOf(directive.map->notes))
    tether.keep_out.push_back(Transform(local_from_map, zone));
  return tether;
}

}  // namespace

void Outage::Update(const Directive& directive, double time_s, const Pose2& local_from_body, const GoalReport& report) {
  if (in_charge()) in_charge_s_ += time_s - time_s_;
  time_s_ = time_s;
  const double age_s = time_s - directive.status_time_s;
  const bool is_allowed = directive.contingency && directive.map_from_local && !directive.orders.stopped;
  if (stage_ != Stage::kLinked && (age_s < kFoundWithinS || !is_allowed)) {
    map_.Undraw();
    Enter(Stage::kLinked);
  }
  if (stage_ == Stage::kLinked) {
    // The server has heard of it by now, and after a restart may use the id again.
    if (directive.status_time_s >= entered_s_) left_goal_ = 0;
    if (age_s < kFoundWithinS && std::exchange(heard_s_, directive.status_time_s) != directive.status_time_s) {
      tether_.link = local_from_body.position();
    }
    if (age_s < kLostAfterS || !is_allowed) return;
    tether_ = TetherOf(directive, tether_.link);
    Enter(Stage::kFinishing);
  }
  if (stage_ == Stage::kWaiting || !map_.DrawMore()) return;

  if (stage_ == Stage::kFinishing) Finish(directive, report);
  if (stage_ == Stage::kExploring && time_s - entered_s_ >= directive.contingency->go_on_s) Enter(Stage::kReturning);
  if (stage_ == Stage::kExploring) Explore(local_from_body, report);
  if (stage_ == Stage::kReturning) Return(local_from_body.position(), report);
}

void Outage::Enter(Stage stage) {
  stage_ = stage;
  entered_s_ = time_s_;
  goal_.reset();
  tried_.clear();
  tries_back_ = 0;
}

// A wall has no end, so following it is the going on.
void Outage::Finish(const Directive& directive, const GoalReport& report) {
  const bool follows_wall = directive.follow_wall && !directive.goal;
  const bool is_out_of_time = follows_wall && time_s_ - entered_s_ >= directive.contingency->go_on_s;
  if (report.state == GoalState::kDriving && !is_out_of_time) return;
  if (directive.goal) left_goal_ = directive.goal->id;
  Enter(follows_wall ? Stage::kReturning : Stage::kExploring);
}

// A goal is replaced as soon as what it is for has been seen, so that the robot does not stop.
void Outage::Explore(const Pose2& local_from_body, const GoalReport& report) {
  const bool is_seen = goal_ && map_.At(wanted_) != Occupancy::kUnknown;
  const bool is_under_way = IsUnderWay(report);
  if (is_under_way && (!is_seen || time_s_ - set_out_s_ < kShortestForayS)) return;
  if (goal_ && !is_under_way) tried_.push_back(wanted_);
  if (std::optional<Foray> foray = PlanForay(map_, local_from_body, footprint_, tether_, tried_)) {
    wanted_ = foray->unknown;
    SetOut(std::move(foray->route));
  } else if (is_under_way) {
    set_out_s_ = time_s_;  // More may show from there.
  } else {
    Enter(Stage::kReturning);
  }
}

void Outage::Return(const Point2& position, const GoalReport& report) {
  if (IsUnderWay(report)) return;
  const bool has_arrived = (goal_ && report.state == GoalState::kReached) || (position - tether_.link).norm() < kBackM;
  if (has_arrived || tries_back_ == kMostTries) {
    map_.Undraw();
    Enter(Stage::kWaiting);
  } else if (tries_back_ == 0 || time_s_ - set_out_s_ >= kTryAgainS) {
    ++tries_back_;
    SetOut(PlanWayBack(map_, position, footprint_, tether_));
  }
}

void Outage::SetOut(std::vector<Point2> route) {
  set_out_s_ = time_s_;
  goal_.reset();
  if (!route.empty()) goal_ = {.id = kFirstLoneGoal + ++goals_, .position = route.back(), .route = route};
}

bool Outage::IsUnderWay(const GoalReport& report) const {
  return goal_ && (report.id != goal_->id || report.state == GoalState::kDriving);
}

}  // namespace covey
