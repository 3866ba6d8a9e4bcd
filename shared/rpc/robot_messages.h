// robot.proto, to and from plain structs. Whatever `FromProto` returns is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include <span>

#include "covey/v1/robot.pb.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

void ToProto(const SensorFrame& frame, v1::SensorFrame& proto);
void ToProto(const DriveCommand& command, v1::DriveCommand& proto);

// A scan with no mount takes that of its lidar in `lidars`, and a cloud likewise. A cloud that is too large or
// malformed, or is of no camera in `cameras`, comes with no points, for the agent to count; the frame stands.
absl::StatusOr<SensorFrame> FromProto(const v1::SensorFrame& proto, std::span<const LidarProfile> lidars,
                                      std::span<const CameraProfile> cameras = {});
absl::StatusOr<DriveCommand> FromProto(const v1::DriveCommand& proto);

}  // namespace covey
