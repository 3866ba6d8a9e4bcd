// Choosing where a team starts.
#pragma once

#include <absl/status/statusor.h>

#include <span>
#include <vector>

#include "shared/config/robot_profile.h"
#include "sim/world.h"

namespace covey {

// Poses for `count` robots, near one another in a roomy part of the largest connected floor.
absl::StatusOr<std::vector<Pose2>> PlaceRobots(const World& world, const RobotProfile& profile, int count);
// The same, with a pose for each robot of `fleet`, which must not be empty. The floor is one that all of them fit.
absl::StatusOr<std::vector<Pose2>> PlaceRobots(const World& world, std::span<const RobotProfile> fleet);

}  // namespace covey
