// Finding covey's own files relative to the running program, in a build tree or installed.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace covey {

// `name_or_path` itself if that file exists, or else the built-in configs/KIND/NAME.yaml. `kind` is "robots" or
// "worlds".
absl::StatusOr<std::filesystem::path> FindConfig(std::string_view kind, const std::string& name_or_path);

// One of covey's programs, such as "covey-server".
absl::StatusOr<std::filesystem::path> FindProgram(std::string_view name);

}  // namespace covey
