#include "server/missions/shift.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace covey {
namespace {

Mission WithNoGoals(Mission mission) {
  mission.spec.destinations.clear();
  mission.unreached.clear();
  return mission;
}

// The one robot of a patrol is written in its first destination.
Destination NextCallOf(const MissionSpec& spec) {
  Destination next = spec.destinations[spec.patrol.visits % spec.destinations.size()];
  next.robot = spec.destinations.front().robot;
  next.chosen = spec.destinations.front().chosen;
  next.arrived = false;
  return next;
}

bool IsOutOfTime(const Mission& mission) { return mission.elapsed_s >= mission.spec.time_limit_s.value_or(HUGE_VAL); }

void ListOnce(const UnreachedPlace& place, Mission& mission) {
  if (std::ranges::count(mission.unreached, place.position, &UnreachedPlace::position) == 0) {
    mission.unreached.push_back(place);
  }
}

}  // namespace

bool CanShareShift(const MissionSpec& spec) {
  return (spec.task == Task::kGoto || spec.task == Task::kPatrol) && spec.boundary.empty() && spec.keep_out.empty() &&
         spec.robots.empty() && !spec.return_home;
}

Shift::Shift(const Mission& mission, double now_s, const TrafficOptions& traffic)
    : frame_(mission), errands_(WithNoGoals(mission), now_s, traffic) {
  Begin(mission, now_s);
}

Shift::Shift(const Mission& frame, MissionQueue& queue, double now_s, const TrafficOptions& traffic)
    : frame_(frame), queue_(&queue), errands_(frame, now_s, traffic) {}

void Shift::Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  // An operator does not wait for a round.
  for (Duty& duty : duties_) {
    if (queue_ == nullptr || queue_->StateOf(duty.mission.id) == MissionState::kRunning) continue;
    Release(duty, roster);
    duty.mission.state = MissionState::kCancelled;
  }
  const auto has_ended = [](const Duty& duty) { return HasEnded(duty.mission.state); };
  duties_.remove_if(has_ended);

  const size_t earlier_events = events.size();
  if (!errands_.Collect(roster, mapper, events)) return;
  Attribute(std::span(events).subspan(earlier_events));
  for (Duty& duty : duties_) {
    duty.mission.elapsed_s = roster.now_s() - duty.start_s;
    duty.mission.explored_m2 = errands_.mission().explored_m2;
    if (duty.mission.spec.task == Task::kPatrol) {
      FollowPatrol(duty, roster);
    } else {
      FollowGoto(duty);
    }
    if (has_ended(duty)) Release(duty, roster);
    if (queue_ == nullptr) {
      frame_ = duty.mission;
    } else {
      queue_->Record(duty.mission);
    }
  }
  duties_.remove_if(has_ended);
  if (queue_ != nullptr) {
    Admit(roster);
    if (duties_.empty()) frame_.state = MissionState::kComplete;
  }
  if (!duties_.empty()) errands_.Plan(roster, mapper, jobs);
}

void Shift::Begin(const Mission& mission, double now_s) {
  Duty& duty = duties_.emplace_back(Duty{.mission = mission, .start_s = now_s - mission.elapsed_s});
  if (mission.spec.task == Task::kPatrol) {
    duty.slots = {errands_.Add(NextCallOf(mission.spec), {})};
    return;
  }
  for (const Destination& destination : mission.spec.destinations) {
    duty.slots.push_back(errands_.Add(destination, mission.unreached));
  }
}

// One at a time, so that each has its robots before the next is looked at. The first waits for robots as a mission does
// that runs alone.
void Shift::Admit(const Roster& roster) {
  if (errands_.IsChoosing()) return;
  for (const Mission* mission : queue_->Waiting()) {
    const MissionSpec& spec = mission->spec;
    if (!CanShareShift(spec)) return;
    if (std::ranges::any_of(duties_, [&](const Duty& duty) { return duty.mission.id == mission->id; })) continue;
    const std::span destinations(spec.destinations);
    if (!duties_.empty() &&
        !errands_.HasRobotsFor(spec.task == Task::kPatrol ? destinations.first(1) : destinations, roster)) {
      continue;
    }
    Begin(queue_->Start(mission->id), roster.now_s());
    return;
  }
}

void Shift::FollowGoto(Duty& duty) {
  Mission& mission = duty.mission;
  bool any_open = false;
  for (size_t i = 0; i < duty.slots.size(); ++i) {
    const Destination& now = mission.spec.destinations[i] = errands_.DestinationIn(duty.slots[i]);
    if (const std::optional<UnreachedPlace>& failure = errands_.FailureIn(duty.slots[i])) {
      ListOnce(*failure, mission);
    } else if (!now.arrived) {
      any_open = true;
      if (IsOutOfTime(mission)) {
        ListOnce({.position = now.position, .reason = "time ran out", .robot = now.robot}, mission);
      }
    }
  }
  if (!any_open || IsOutOfTime(mission)) Conclude(any_open, mission);
}

// A place that cannot be reached is left out of that lap.
void Shift::FollowPatrol(Duty& duty, Roster& roster) {
  Mission& mission = duty.mission;
  MissionSpec& spec = mission.spec;
  const Destination call = errands_.DestinationIn(duty.slots.front());
  const std::optional<UnreachedPlace> failure = errands_.FailureIn(duty.slots.front());
  spec.destinations.front().robot = call.robot;
  spec.destinations.front().chosen = call.chosen;
  if (failure) ListOnce(*failure, mission);
  if (failure || call.arrived) {
    ++spec.patrol.visits;
    duty.failures_in_a_row = failure ? duty.failures_in_a_row + 1 : 0;
    Release(duty, roster);
    duty.slots = {errands_.Add(NextCallOf(spec), {})};
  }
  const size_t laps = spec.patrol.visits / spec.destinations.size();
  const bool is_done = spec.patrol.laps > 0 ? std::cmp_greater_equal(laps, spec.patrol.laps) : IsOutOfTime(mission);
  if (!is_done && !IsOutOfTime(mission) && duty.failures_in_a_row < spec.destinations.size()) return;
  Conclude(!is_done && IsOutOfTime(mission), mission);
  if (mission.state == MissionState::kComplete) {
    mission.reason = absl::StrFormat("patrolled %d %s", laps, laps == 1 ? "lap" : "laps");
  }
}

void Shift::Release(Duty& duty, Roster& roster) {
  for (const size_t slot : std::exchange(duty.slots, {})) errands_.Drop(slot, roster);
}

void Shift::Attribute(std::span<Event> events) const {
  for (const Duty& duty : duties_) {
    for (const size_t slot : duty.slots) {
      for (Event& event : events) {
        if (event.robot == errands_.DestinationIn(slot).robot) event.mission = duty.mission.id;
      }
    }
  }
}

}  // namespace covey
