// fleet.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/fleet.pb.h"
#include "shared/messages/fleet.h"

namespace covey {

v1::GoalState ToProto(GoalState state);
void ToProto(const Hello& hello, v1::Hello& proto);
void ToProto(const RobotStatus& status, v1::RobotStatus& proto);
void ToProto(const Directive& directive, v1::Directive& proto);

GoalState FromProto(v1::GoalState state);
absl::StatusOr<Hello> FromProto(const v1::Hello& proto);
absl::StatusOr<RobotStatus> FromProto(const v1::RobotStatus& proto);
absl::StatusOr<Directive> FromProto(const v1::Directive& proto);

}  // namespace covey
