#include "tests/load/goal_clock.h"

#include <algorithm>
#include <utility>

namespace covey {

RobotStatus GoalClock::Report(RobotStatus recorded, double now_s) {
  const uint64_t driving_to = recorded.goal_state == GoalState::kDriving ? recorded.goal_id : 0;
  const uint64_t before = std::exchange(recorded_goal_, driving_to);
  if (before != 0 && before != driving_to && goal_ != 0 && !waiting_since_s_) waiting_since_s_ = now_s;
  const GoalState state = waiting_since_s_ ? GoalState::kReached : GoalState::kDriving;
  recorded.goal_id = goal_;
  recorded.goal_state = goal_ == 0 ? GoalState::kNone : state;
  recorded.goal_failure = GoalFailure::kNone;
  return recorded;
}

void GoalClock::Hear(const Directive& directive, double now_s) {
  const uint64_t before = std::exchange(goal_, directive.goal ? directive.goal->id : 0);
  if (goal_ == 0 || goal_ == before || !waiting_since_s_) return;
  waits_s_.push_back(std::max(0.0, now_s - *waiting_since_s_));
  waiting_since_s_.reset();
}

std::vector<double> GoalClock::WaitsUntil(double now_s) const {
  std::vector<double> waits_s = waits_s_;
  if (waiting_since_s_) waits_s.push_back(now_s - *waiting_since_s_);
  return waits_s;
}

}  // namespace covey
