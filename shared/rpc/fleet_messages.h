// fleet.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/fleet.pb.h"
#include "shared/messages/fleet.h"
#include "shared/messages/receipt.h"

namespace covey {

v1::GoalState ToProto(GoalState state);
v1::GoalFailure ToProto(GoalFailure failure);
v1::Halt ToProto(Halt halt);
void ToProto(const WallTask& task, v1::WallTask& proto);
void ToProto(const Orders& orders, v1::Orders& proto);
void ToProto(const Hello& hello, v1::Hello& proto);
void ToProto(const RobotStatus& status, v1::RobotStatus& proto);
void ToProto(const Directive& directive, v1::Directive& proto);
void ToProto(const MapNews& news, v1::MapNews& proto);
void ToProto(const ServerNews& news, v1::LinkResponse& proto);

GoalState FromProto(v1::GoalState state);
GoalFailure FromProto(v1::GoalFailure failure);
Halt FromProto(v1::Halt halt);
absl::StatusOr<WallTask> FromProto(const v1::WallTask& proto);
absl::StatusOr<Orders> FromProto(const v1::Orders& proto);
absl::StatusOr<Hello> FromProto(const v1::Hello& proto);
absl::StatusOr<RobotStatus> FromProto(const v1::RobotStatus& proto);
absl::StatusOr<Directive> FromProto(const v1::Directive& proto);
absl::StatusOr<MapNews> FromProto(const v1::MapNews& proto);
absl::StatusOr<ErrandRequest> FromProto(const v1::Errand& proto);
absl::StatusOr<ServerNews> FromProto(const v1::LinkResponse& proto);

}  // namespace covey
