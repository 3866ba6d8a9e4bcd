// The Point Cloud Library's files, in all three encodings. Its own reader needs half a gigabyte of other packages.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

#include "shared/messages/robot.h"

namespace covey {

// The x, y and z of each point, and the columns of a cloud that has a point for every pixel. `name` is for errors.
absl::StatusOr<DepthCloud> ParsePcd(std::string_view bytes, const std::string& name);

}  // namespace covey
