// The words that users see and type for enumerations.
#pragma once

#include <string>
#include <vector>

#include "shared/messages/operator.h"

namespace covey {

std::string NameOf(MissionState state);
std::string NameOf(Strategy strategy);

// In the order of the enumerators.
std::vector<std::string> StrategyNames();

}  // namespace covey
