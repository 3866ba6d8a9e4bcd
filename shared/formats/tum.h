// Trajectories in TUM format: `time x y z qx qy qz qw`, a pose a line.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <span>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// In the file's order, projected on the floor.
absl::StatusOr<std::vector<StampedPose>> ReadTum(const std::filesystem::path& path);

absl::Status WriteTum(const std::filesystem::path& path, std::span<const StampedPose> trajectory);

}  // namespace covey
