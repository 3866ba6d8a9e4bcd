// A mission as one HTML page.
#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "server/site/site.h"

namespace covey {

absl::StatusOr<std::string> WriteReport(Site& site, MissionId id);

}  // namespace covey
