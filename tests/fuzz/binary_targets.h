// Fuzz targets for images, clouds and octrees.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace covey {

absl::Status FuzzImage(std::string_view input);
std::vector<std::string> ImageSeeds();

// A PCD file or an OctoMap, which is then searched for obstacles.
absl::Status FuzzSurvey(std::string_view input);
std::vector<std::string> SurveySeeds();

}  // namespace covey
