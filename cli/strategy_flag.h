// The flag of every command that starts an exploration.
#pragma once

#include <optional>

#include "shared/config/command_line.h"
#include "shared/messages/operator.h"

namespace covey {

void AddStrategyFlag(Command command, std::optional<Strategy>& strategy);

}  // namespace covey
