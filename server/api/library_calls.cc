#include "server/api/library_calls.h"

#include "shared/rpc/library_messages.h"
#include "shared/rpc/robot_name.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status CheckMapName(const std::string& name) {
  const absl::Status status = CheckRobotName(name);
  return status.ok() ? status : absl::InvalidArgumentError("the map's name " + std::string(status.message()));
}

}  // namespace

absl::Status Answer(Site& site, const v1::SaveMapRequest& request, v1::SaveMapResponse& response) {
  if (!request.name().empty()) COVEY_RETURN_IF_ERROR(CheckMapName(request.name()));
  return site.ChangeLibrary([&](Coordinator& coordinator) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const MapVersion saved, coordinator.SaveMap(request.name(), request.use()));
    ToProto(saved, *response.mutable_saved());
    return absl::OkStatus();
  });
}

absl::Status Answer(Site& site, const v1::ImportMapRequest& request, v1::ImportMapResponse& response) {
  COVEY_RETURN_IF_ERROR(CheckMapName(request.name()));
  COVEY_ASSIGN_OR_RETURN(FloorPlan plan, FromProto(request.plan()));
  return site.ChangeLibrary([&](Coordinator& coordinator) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const MapVersion saved,
                           coordinator.ImportMap(request.name(), std::move(plan), request.use()));
    ToProto(saved, *response.mutable_saved());
    return absl::OkStatus();
  });
}

absl::Status Answer(Site& site, const v1::UseMapRequest& request, v1::UseMapResponse& response) {
  SavedVersion chosen;
  if (request.has_map()) {
    COVEY_ASSIGN_OR_RETURN(const MapName name, FromProto(request.map()));
    COVEY_ASSIGN_OR_RETURN(std::tie(chosen, std::ignore), site.ReadSavedMap(name));
    ToProto(chosen.about, *response.mutable_in_use());
  }
  return site.ChangeLibrary([&](Coordinator& coordinator) { return coordinator.UseMap(chosen.about, chosen.plan); });
}

absl::Status Answer(Site& site, const v1::EditMapNotesRequest& request, v1::EditMapNotesResponse& response) {
  if (!request.map().empty()) COVEY_RETURN_IF_ERROR(CheckMapName(request.map()));
  COVEY_ASSIGN_OR_RETURN(const NotesEdit edit, FromProto(request.edit()));
  return site.ChangeLibrary([&](Coordinator& coordinator) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const MapNotes notes, coordinator.EditNotes(request.map(), edit));
    ToProto(notes, *response.mutable_notes());
    return absl::OkStatus();
  });
}

absl::Status Answer(Site& site, const v1::GetSavedMapRequest& request, v1::GetSavedMapResponse& response) {
  COVEY_ASSIGN_OR_RETURN(const MapName name, FromProto(request.map()));
  COVEY_ASSIGN_OR_RETURN(const auto found, site.ReadSavedMap(name));
  const auto& [saved, notes] = found;
  ToProto(LibraryMap{saved.about, saved.plan, notes}, *response.mutable_map());
  ToProto(saved.graph, *response.mutable_graph());
  return absl::OkStatus();
}

}  // namespace covey
