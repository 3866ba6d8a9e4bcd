// Relations files (Kümmerle and others, 2009): true motions between pairs of moments in a log.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

struct Relation {
  double first_stamp_s = 0;
  double second_stamp_s = 0;
  Pose2 first_from_second;
};

// Each line is `time1 time2 x y z roll pitch yaw`.
absl::StatusOr<std::vector<Relation>> ReadRelations(const std::filesystem::path& path);

}  // namespace covey
