// A setting for a running robot, as an operator types it.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <string_view>

namespace covey {

// Checks `KEY=VALUE` against the options that a running agent can change, and returns it with the whole key and the
// value in its usual form. KEY may be only the end of a key, such as `planner`; of several that end so, the one in the
// fewest sections is meant. An empty value stays empty.
absl::StatusOr<std::string> FullRobotSetting(std::string_view setting);

}  // namespace covey
