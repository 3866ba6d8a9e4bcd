#include "shared/formats/tum.h"

#include <absl/strings/str_format.h>

#include "shared/formats/files.h"
#include "shared/formats/text_reader.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::vector<StampedPose>> ReadTum(const std::filesystem::path& path) {
  std::vector<StampedPose> trajectory;
  COVEY_RETURN_IF_ERROR(ReadNumberRows(path, "time x y z qx qy qz qw", [&](std::span<const double> row) {
    const Eigen::Vector4d q(row[4], row[5], row[6], row[7]);
    if (std::abs(q.norm() - 1) > 0.1) return absl::InvalidArgumentError("qx qy qz qw is no unit quaternion");
    const double yaw =
        std::atan2(2 * (q.w() * q.z() + q.x() * q.y()), q.w() * q.w() + q.x() * q.x() - q.y() * q.y() - q.z() * q.z());
    trajectory.push_back({row[0], Pose2(row[1], row[2], yaw)});
    return absl::OkStatus();
  }));
  return trajectory;
}

absl::Status WriteTum(const std::filesystem::path& path, std::span<const StampedPose> trajectory) {
  std::string text;
  for (const auto& [stamp_s, pose] : trajectory) {
    absl::StrAppendFormat(&text, "%.6f %.6f %.6f 0 0 0 %.9f %.9f\n", stamp_s, pose.x(), pose.y(),
                          std::sin(pose.yaw() / 2), std::cos(pose.yaw() / 2));
  }
  return WriteFile(path, text);
}

}  // namespace covey
