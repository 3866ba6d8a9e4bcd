// Values as they are typed on a command line. Each error reads on from the name of the flag: `is "1,2"; write X,Y,YAW`.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/status/status.h"

namespace covey {

absl::Status ParseArgument(std::string_view text, std::string& value);
absl::Status ParseArgument(std::string_view text, std::filesystem::path& value);
absl::Status ParseArgument(std::string_view text, double& value);
absl::Status ParseArgument(std::string_view text, int& value);
absl::Status ParseArgument(std::string_view text, int64_t& value);
absl::Status ParseArgument(std::string_view text, uint64_t& value);
absl::Status ParseArgument(std::string_view text, Point2& value);  // X,Y
absl::Status ParseArgument(std::string_view text, Pose2& value);   // X,Y,YAW

template <typename T>
absl::Status ParseArgument(std::string_view text, std::optional<T>& value) {
  return ParseArgument(text, value.emplace());
}

// Appends one value.
template <typename T>
absl::Status ParseArgument(std::string_view text, std::vector<T>& values) {
  return ParseArgument(text, values.emplace_back());
}

// Finite numbers with commas between them.
absl::StatusOr<std::vector<double>> ParseNumberList(std::string_view text);

// X,Y,YAW, with every digit that `ParseArgument` needs to read the same pose back.
std::string FormatPose(const Pose2& pose);

}  // namespace covey
