#include "server/missions/mission_queue.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMaxCorners = 1000;
constexpr size_t kMaxUnfinished = 1000;
constexpr size_t kMaxDestinations = 1000;
constexpr double kMaxWallDistanceM = 10;
constexpr double kMaxDistanceM = 1e6;
constexpr double kLeastAreaM2 = 0.01;
constexpr double kCheckpointS = 30;

absl::Status ValidateBoundary(const Polygon& boundary) {
  if (boundary.size() < 3 || boundary.size() > kMaxCorners) {
    return absl::InvalidArgumentError(
        absl::StrCat("a boundary needs from 3 to ", kMaxCorners, " corners, and this one has ", boundary.size()));
  }
  double twice_area_m2 = 0;
  for (size_t i = 0; i < boundary.size(); ++i) {
    if (!boundary[i].allFinite() || boundary[i].norm() > kMaxDistanceM) {
      return absl::InvalidArgumentError(
          absl::StrCat("corner ", i + 1, " of the boundary must be finite and within 1,000 km of the origin"));
    }
    twice_area_m2 += Cross(boundary[i], boundary[(i + 1) % boundary.size()]);
  }
  if (std::abs(twice_area_m2) < 2 * kLeastAreaM2) {
    return absl::InvalidArgumentError("the boundary encloses no area; list its corners in order around it");
  }
  return absl::OkStatus();
}

absl::Status ValidateDestinations(const MissionSpec& spec) {
  if (spec.destinations.empty() || spec.destinations.size() > kMaxDestinations) {
    return absl::InvalidArgumentError(absl::StrCat("a goto mission needs from 1 to ", kMaxDestinations, " goals"));
  }
  for (size_t i = 0; i < spec.destinations.size(); ++i) {
    const Destination& goal = spec.destinations[i];
    const auto refuse = [&](const char* why) { return absl::InvalidArgumentError(absl::StrCat("goal ", i + 1, why)); };
    if (!(goal.position.norm() <= kMaxDistanceM) || !std::isfinite(goal.yaw.value_or(0))) {
      return refuse(" must be finite and within 1,000 km of the origin");
    }
    if (!spec.boundary.empty() && !Contains(spec.boundary, goal.position)) {
      return refuse(" is outside the boundary; move one or the other");
    }
    if (goal.robot.empty()) continue;
    if (std::ranges::count(spec.destinations, goal.robot, &Destination::robot) > 1) {
      return refuse(" is for a robot that has another; submit a mission for each, and they run in turn");
    }
    if (!spec.robots.empty() && std::ranges::count(spec.robots, goal.robot) == 0) {
      return refuse(" is for a robot that is not among the mission's; add it to them");
    }
  }
  return absl::OkStatus();
}

absl::Status ValidateTask(const MissionSpec& spec) {
  if (spec.task == Task::kGoto) return ValidateDestinations(spec);
  if (!spec.destinations.empty()) return absl::InvalidArgumentError("only a goto mission takes goals");
  if (spec.task != Task::kFollowWall) return absl::OkStatus();
  if (!spec.boundary.empty()) {
    return absl::InvalidArgumentError("a wall follower uses no map, so it cannot keep to a boundary; leave that out");
  }
  if (!(spec.wall.distance_m > 0 && spec.wall.distance_m <= kMaxWallDistanceM)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the distance from the wall must be above 0 and at most ", kMaxWallDistanceM, " m"));
  }
  return absl::OkStatus();
}

// Whether a restart must know of something that has happened between the two.
bool HasMovedOn(const Mission& before, const Mission& now) {
  return std::floor(now.elapsed_s / kCheckpointS) > std::floor(before.elapsed_s / kCheckpointS) ||
         now.unreached.size() != before.unreached.size() ||
         !std::ranges::equal(now.spec.destinations, before.spec.destinations, {}, &Destination::robot,
                             &Destination::robot);
}

absl::Status NoSuchMission(MissionId id) { return absl::NotFoundError(absl::StrCat("there is no mission ", id)); }

}  // namespace

absl::StatusOr<MissionId> MissionQueue::Submit(const ExploreSpec& spec) {
  if (!spec.boundary.empty()) COVEY_RETURN_IF_ERROR(ValidateBoundary(spec.boundary));
  COVEY_RETURN_IF_ERROR(ValidateTask(spec));
  if (spec.time_limit_s && (!std::isfinite(*spec.time_limit_s) || *spec.time_limit_s <= 0)) {
    return absl::InvalidArgumentError("the time limit must be a positive number of seconds");
  }
  if (unfinished_.size() >= kMaxUnfinished) {
    return absl::ResourceExhaustedError(absl::StrCat(kMaxUnfinished, " missions are waiting already; cancel some"));
  }
  const Mission mission{.id = missions_.empty() ? 1 : missions_.rbegin()->first + 1, .spec = spec};
  Restore(mission);
  Announce(mission, "mission_queued", "queued");
  return mission.id;
}

absl::Status MissionQueue::Cancel(MissionId id) {
  COVEY_ASSIGN_OR_RETURN(Mission mission, Find(id));
  if (HasEnded(mission.state)) {
    return absl::FailedPreconditionError(absl::StrCat("mission ", id, " has ended already: ", mission.reason));
  }
  mission.state = MissionState::kCancelled;
  mission.reason = "cancelled by an operator";
  Record(mission);
  return absl::OkStatus();
}

void MissionQueue::Restore(const Mission& mission) {
  missions_[mission.id] = mission;
  if (!HasEnded(mission.state)) unfinished_.push_back(mission.id);
}

const Mission* MissionQueue::Current() {
  if (unfinished_.empty()) return nullptr;
  Mission& mission = missions_.at(unfinished_.front());
  if (mission.state == MissionState::kQueued) {
    mission.state = MissionState::kRunning;
    Announce(mission, "mission_started", "started");
  }
  return &mission;
}

void MissionQueue::Record(const Mission& mission) {
  const Mission before = std::exchange(missions_.at(mission.id), mission);
  if (HasEnded(mission.state)) {
    std::erase(unfinished_, mission.id);
    Announce(mission, "mission_ended", mission.reason);
  } else if (HasMovedOn(before, mission)) {
    changed_.push_back(mission);
  }
}

void MissionQueue::TakeNews(std::vector<Mission>& changed, std::vector<Event>& events) {
  changed.insert(changed.end(), changed_.begin(), changed_.end());
  events.insert(events.end(), events_.begin(), events_.end());
  changed_.clear();
  events_.clear();
}

absl::StatusOr<Mission> MissionQueue::Find(MissionId id) const {
  const auto found = missions_.find(id);
  if (found == missions_.end()) return NoSuchMission(id);
  return found->second;
}

std::vector<Mission> MissionQueue::All() const {
  std::vector<Mission> all;
  for (const auto& [id, mission] : missions_) all.push_back(mission);
  return all;
}

void MissionQueue::Announce(const Mission& mission, std::string kind, std::string message) {
  changed_.push_back(mission);
  events_.push_back({.mission = mission.id, .kind = std::move(kind), .message = std::move(message)});
}

}  // namespace covey
