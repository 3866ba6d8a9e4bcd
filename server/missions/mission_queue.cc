#include "server/missions/mission_queue.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMaxUnfinished = 1000;
constexpr double kCheckpointS = 30;

// Whether a restart must know of something that has happened between the two.
bool HasMovedOn(const Mission& before, const Mission& now) {
  const auto is_same = [](const Destination& a, const Destination& b) {
    return a.robot == b.robot && a.arrived == b.arrived;
  };
  return std::floor(now.elapsed_s / kCheckpointS) > std::floor(before.elapsed_s / kCheckpointS) ||
         now.unreached.size() != before.unreached.size() || now.reason != before.reason ||
         now.spec.patrol.visits != before.spec.patrol.visits ||
         !std::ranges::equal(now.spec.destinations, before.spec.destinations, is_same);
}

absl::Status NoSuchMission(MissionId id) { return absl::NotFoundError(absl::StrCat("there is no mission ", id)); }

}  // namespace

absl::StatusOr<MissionId> MissionQueue::Submit(const ExploreSpec& spec) {
  COVEY_RETURN_IF_ERROR(ValidateMission(spec));
  if (unfinished_.size() >= kMaxUnfinished) {
    return absl::ResourceExhaustedError(absl::StrCat(kMaxUnfinished, " missions are waiting already; cancel some"));
  }
  Mission mission{.id = missions_.empty() ? 1 : missions_.rbegin()->first + 1, .spec = spec};
  for (Destination& destination : mission.spec.destinations) destination.chosen = destination.arrived = false;
  mission.spec.patrol.visits = 0;
  Restore(mission);
  Announce(mission, "mission_queued", "queued");
  return mission.id;
}

absl::Status MissionQueue::Cancel(MissionId id) {
  COVEY_ASSIGN_OR_RETURN(Mission mission, FindUnfinished(id));
  mission.state = MissionState::kCancelled;
  mission.reason = "cancelled by an operator";
  Record(mission);
  return absl::OkStatus();
}

absl::Status MissionQueue::SetPaused(MissionId id, bool paused) {
  COVEY_RETURN_IF_ERROR(FindUnfinished(id).status());
  Mission& mission = missions_.at(id);
  if (paused == (mission.state == MissionState::kPaused)) return absl::OkStatus();
  if (paused) {
    mission.state = MissionState::kPaused;
    Announce(mission, "mission_paused", "paused by an operator");
  } else {
    mission.state = mission.elapsed_s > 0 ? MissionState::kRunning : MissionState::kQueued;
    Announce(mission, "mission_resumed", "resumed by an operator");
  }
  return absl::OkStatus();
}

void MissionQueue::Restore(const Mission& mission) {
  missions_[mission.id] = mission;
  if (!HasEnded(mission.state)) unfinished_.push_back(mission.id);
}

const Mission* MissionQueue::Current() {
  if (unfinished_.empty() || StateOf(unfinished_.front()) == MissionState::kPaused) return nullptr;
  return &Start(unfinished_.front());
}

std::vector<const Mission*> MissionQueue::Waiting() const {
  std::vector<const Mission*> waiting;
  for (const MissionId id : unfinished_) {
    if (StateOf(id) != MissionState::kPaused) waiting.push_back(&missions_.at(id));
  }
  return waiting;
}

const Mission& MissionQueue::Start(MissionId id) {
  Mission& mission = missions_.at(id);
  if (mission.state == MissionState::kQueued) {
    mission.state = MissionState::kRunning;
    Announce(mission, "mission_started", "started");
  }
  return mission;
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

absl::StatusOr<Mission> MissionQueue::FindUnfinished(MissionId id) const {
  COVEY_ASSIGN_OR_RETURN(Mission mission, Find(id));
  if (HasEnded(mission.state)) {
    return absl::FailedPreconditionError(absl::StrCat("mission ", id, " has ended already: ", mission.reason));
  }
  return mission;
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
