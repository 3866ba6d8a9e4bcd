// The navigator's former place. Link `agent_navigation` for it.
#pragma once

#include "agent/navigation/navigator.h"  // IWYU pragma: export
