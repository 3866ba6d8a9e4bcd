// A running site's mission as one HTML page.
#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "server/site/site.h"

namespace covey {

// Reads the site's database through a connection of its own, so the fleet does not wait for it. Calls take turns.
absl::StatusOr<std::string> WriteReport(Site& site, MissionId id);

}  // namespace covey
