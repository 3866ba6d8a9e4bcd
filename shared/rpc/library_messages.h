// library.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/library.pb.h"
#include "shared/formats/g2o.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/library.h"

namespace covey {

void ToProto(const FloorPlan& plan, v1::FloorPlan& proto);
void ToProto(const MapNotes& notes, v1::MapNotes& proto);
void ToProto(const NotesEdit& edit, v1::NotesEdit& proto);
void ToProto(const MapName& name, v1::MapName& proto);
void ToProto(const MapVersion& version, v1::MapVersion& proto);
void ToProto(const LibraryMap& map, v1::LibraryMap& proto);
void ToProto(const G2oGraph& graph, v1::MapGraph& proto);

absl::StatusOr<FloorPlan> FromProto(const v1::FloorPlan& proto);
absl::StatusOr<MapNotes> FromProto(const v1::MapNotes& proto);
absl::StatusOr<NotesEdit> FromProto(const v1::NotesEdit& proto);
absl::StatusOr<MapName> FromProto(const v1::MapName& proto);
absl::StatusOr<MapVersion> FromProto(const v1::MapVersion& proto);
absl::StatusOr<LibraryMap> FromProto(const v1::LibraryMap& proto);
absl::StatusOr<G2oGraph> FromProto(const v1::MapGraph& proto);

}  // namespace covey
