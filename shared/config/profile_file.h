// Robot profiles in YAML.
#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "shared/config/robot_profile.h"

namespace covey {

// Takes the path of a YAML file, or the name of one in configs/robots.
absl::StatusOr<RobotProfile> LoadRobotProfile(const std::string& name_or_path);

}  // namespace covey
