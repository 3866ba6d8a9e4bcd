// Fuzz targets for what people write: YAML files and the values of flags.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace covey {

// A world, or a map's YAML.
absl::Status FuzzWorld(std::string_view input);
std::vector<std::string> WorldSeeds();

absl::Status FuzzProfile(std::string_view input);
std::vector<std::string> ProfileSeeds();

// As a configuration file, as a `--set`, as a robot's setting, and as each type of argument.
absl::Status FuzzOptions(std::string_view input);
std::vector<std::string> OptionSeeds();

}  // namespace covey
