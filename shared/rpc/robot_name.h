// Robots' names end up in file names, metric labels and terminals, so only those that are safe in all three get in.
#pragma once

#include <absl/status/status.h>

#include <string_view>

namespace covey {

// Accepts 1 to 64 ASCII letters, digits, '_', '-' and '.', beginning with a letter or a digit. The error reads on from
// the name of the flag or field.
absl::Status CheckRobotName(std::string_view name);

}  // namespace covey
