// Fuzz targets for text, and the formats that are lines of it.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace covey {

// Encodings, line endings and compression.
absl::Status FuzzText(std::string_view input);
std::vector<std::string> TextSeeds();

absl::Status FuzzCarmen(std::string_view input);
std::vector<std::string> CarmenSeeds();

absl::Status FuzzG2o(std::string_view input);
std::vector<std::string> G2oSeeds();

// As a TUM trajectory and as relations, which are then scored.
absl::Status FuzzTrajectory(std::string_view input);
std::vector<std::string> TrajectorySeeds();

}  // namespace covey
