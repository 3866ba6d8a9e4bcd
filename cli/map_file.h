// Reading a map for robots to localise in.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <optional>

#include "shared/grid/floor_plan.h"

namespace covey {

// Prints the file's warnings, and refuses a map that the library would. `origin` is for a file that gives none.
absl::StatusOr<FloorPlan> ReadFloorPlan(const std::filesystem::path& yaml_path,
                                        const std::optional<GeoOrigin>& origin = std::nullopt);

}  // namespace covey
