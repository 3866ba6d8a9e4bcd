// Every mission that the server has had. They start in the order submitted.
#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <string>
#include <vector>

#include "shared/messages/operator.h"

namespace covey {

// Whether a server would take this mission.
absl::Status ValidateMission(const MissionSpec& spec);

class MissionQueue {
 public:
  absl::StatusOr<MissionId> Submit(const ExploreSpec& spec);
  // Refuses a mission that has ended.
  absl::Status Cancel(MissionId id);
  // Likewise. A paused mission keeps its place, so those behind it wait. Asking twice does no harm.
  absl::Status SetPaused(MissionId id, bool paused);
  void Restore(const Mission& mission);

  // The first mission that has not ended, which is started if need be; null if there is none, or it is paused.
  const Mission* Current();
  // Those that have not ended and are not paused, in order. They last until the queue next changes.
  std::vector<const Mission*> Waiting() const;
  // `id` must be one of those, and `StateOf` needs one that exists.
  const Mission& Start(MissionId id);
  MissionState StateOf(MissionId id) const { return missions_.at(id).state; }
  std::optional<MissionId> FirstUnfinished() const {
    return unfinished_.empty() ? std::nullopt : std::optional(unfinished_.front());
  }

  // Stores the progress of a running mission, or its end.
  void Record(const Mission& mission);

  // Appends what has happened since the last call. A running mission counts as changed now and then, so that a restart
  // loses little of its elapsed time.
  void TakeNews(std::vector<Mission>& changed, std::vector<Event>& events);

  absl::StatusOr<Mission> Find(MissionId id) const;
  std::vector<Mission> All() const;
  // The first that has not ended, or else the last.
  std::optional<Mission> Foremost() const {
    if (missions_.empty()) return std::nullopt;
    return missions_.at(FirstUnfinished().value_or(missions_.rbegin()->first));
  }

 private:
  absl::StatusOr<Mission> FindUnfinished(MissionId id) const;
  void Announce(const Mission& mission, std::string kind, std::string message);

  std::map<MissionId, Mission> missions_;
  std::vector<MissionId> unfinished_;
  std::vector<Mission> changed_;
  std::vector<Event> events_;
};

}  // namespace covey
