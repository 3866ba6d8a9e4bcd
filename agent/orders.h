// The settings that an operator can change on a running robot.
#pragma once

#include <absl/status/statusor.h>

#include <span>
#include <string>

#include "agent/agent.h"

namespace covey {

// `options`, with every one of `settings` applied in order; each is `key=value`, with the whole key. Only the speed
// limit, the planner and the options under `agent.obstacles` can change. The error names the first that is refused.
absl::StatusOr<AgentOptions> WithLiveSettings(AgentOptions options, std::span<const std::string> settings);

}  // namespace covey
