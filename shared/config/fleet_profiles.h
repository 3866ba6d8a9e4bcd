// The `--robot` flags of a simulated fleet.
#pragma once

#include <absl/status/statusor.h>

#include <span>
#include <string>
#include <vector>

#include "shared/config/robot_profile.h"

namespace covey {

// A profile for each of `robots`. `sources` are as `LoadRobotProfile` takes them: one for all, or one for each.
absl::StatusOr<std::vector<RobotProfile>> LoadFleetProfiles(std::span<const std::string> sources, size_t robots);

}  // namespace covey
