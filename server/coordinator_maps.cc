// The part of `Coordinator` that saves maps and changes the one in use.
#include <absl/strings/str_cat.h>

#include "server/coordinator.h"
#include "server/library/curator.h"
#include "server/missions/supervisor.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<MapVersion> Coordinator::SaveMap(const std::string& name, bool use) {
  if (use) COVEY_RETURN_IF_ERROR(CheckNoMission());
  return Curator(library_, mapper_).Save(roster_.SiteMap(mapper_), name, use);
}

absl::StatusOr<MapVersion> Coordinator::ImportMap(const std::string& name, FloorPlan plan, bool use) {
  if (use) COVEY_RETURN_IF_ERROR(CheckNoMission());
  if (use) COVEY_RETURN_IF_ERROR(CheckHasFloor(plan));
  COVEY_ASSIGN_OR_RETURN(const SavedVersion saved, library_.Add(name, std::move(plan)));
  if (use) COVEY_RETURN_IF_ERROR(UseMap(saved.about, saved.plan));
  return saved.about;
}

absl::Status Coordinator::UseMap(const MapVersion& version, std::shared_ptr<const FloorPlan> plan) {
  if (plan) COVEY_RETURN_IF_ERROR(CheckHasFloor(*plan));
  if (!plan && !library_.in_use()) return absl::OkStatus();
  COVEY_RETURN_IF_ERROR(CheckNoMission());
  Curator(library_, mapper_).Use(version, std::move(plan));
  return absl::OkStatus();
}

// The running mission is taken up again with the new zones.
absl::StatusOr<MapNotes> Coordinator::EditNotes(const std::string& map, const NotesEdit& edit) {
  const std::vector<Polygon> zones = KeepOutZonesOf(library_.in_use().get());
  COVEY_ASSIGN_OR_RETURN(MapNotes notes, library_.Edit(map, edit));
  mapper_.SetBase(library_.in_use());
  if (running_ && zones != KeepOutZonesOf(library_.in_use().get())) StandDown();
  return notes;
}

// A mission's goals and zones are in the frame of the map that it was given for.
absl::Status Coordinator::CheckNoMission() const {
  const std::optional<MissionId> first = missions_.FirstUnfinished();
  if (!first) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("the map in use cannot change until mission ", *first, " has ended; wait for it, or cancel it"));
}

void Coordinator::SaveExplored(Mission& mission) {
  const bool has_result = mission.state == MissionState::kComplete || mission.state == MissionState::kTimeout;
  if (mission.spec.task != Task::kExplore || !has_result || mapper_.MapIds().empty()) return;
  if (!library_.in_use() && mission.spec.save_as.empty()) return;
  const absl::StatusOr<MapVersion> saved =
      Curator(library_, mapper_).Save(roster_.SiteMap(mapper_), mission.spec.save_as, true);
  mission.reason +=
      saved.ok() ? "; saved as " + saved->ToString() : "; not saved: " + std::string(saved.status().message());
}

// Only exploring adds to a map whatever it sees. A log that is replayed has no mission, and loses nothing either.
Keeping Coordinator::KeepingFor(const Member& member) const {
  const bool explores = running_ && running_->mission().spec.task == Task::kExplore && member.enlisted;
  if (member.teleop) return Keeping::kChanges;
  if (explores) return Keeping::kAll;
  if (library_.in_use()) return Keeping::kNewFloor;
  return running_ && member.enlisted ? Keeping::kChanges : Keeping::kAll;
}

}  // namespace covey
