// map.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/map.pb.h"
#include "shared/grid/grid.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"

namespace covey {

using RepeatedTrajectories = google::protobuf::RepeatedPtrField<v1::Trajectory>;

void ToProto(const Keyframe& keyframe, v1::Keyframe& proto);
void ToProto(const OccupancyGrid& grid, v1::OccupancyGrid& proto);
void ToProto(const Trajectories& trajectories, RepeatedTrajectories& proto);
void ToProto(const MapInfo& info, v1::MapInfo& proto);

absl::StatusOr<Keyframe> FromProto(const v1::Keyframe& proto);
absl::StatusOr<OccupancyGrid> FromProto(const v1::OccupancyGrid& proto);
absl::StatusOr<Trajectories> FromProto(const RepeatedTrajectories& proto);
absl::StatusOr<MapInfo> FromProto(const v1::MapInfo& proto);

}  // namespace covey
