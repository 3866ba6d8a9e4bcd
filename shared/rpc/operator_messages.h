// operator.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include "covey/v1/operator.pb.h"
#include "shared/messages/operator.h"

namespace covey {

void ToProto(const MissionSpec& spec, v1::MissionSpec& proto);
void ToProto(const Mission& mission, v1::Mission& proto);
void ToProto(const Event& event, v1::Event& proto);
void ToProto(const RobotInfo& robot, v1::RobotInfo& proto);

absl::StatusOr<MissionSpec> FromProto(const v1::MissionSpec& proto);
absl::StatusOr<Mission> FromProto(const v1::Mission& proto);
absl::StatusOr<RobotInfo> FromProto(const v1::RobotInfo& proto);

}  // namespace covey
