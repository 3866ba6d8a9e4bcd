// Choosing where a team starts.
#pragma once

#include <absl/status/statusor.h>

#include <vector>

#include "shared/config/robot_profile.h"
#include "sim/world.h"

namespace covey {

// Poses for `count` robots, near one another in a roomy part of the largest connected floor.
absl::StatusOr<std::vector<Pose2>> PlaceRobots(const World& world, const RobotProfile& profile, int count);

}  // namespace covey
