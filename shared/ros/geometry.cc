#include "shared/ros/geometry.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "shared/rpc/limits.h"

namespace covey {

RosTime ToRosTime(double seconds) {
  constexpr double kLatestS = std::numeric_limits<int32_t>::max();
  seconds = std::clamp(seconds, -kLatestS, kLatestS);
  const double whole_s = std::floor(seconds);
  return {static_cast<int32_t>(whole_s),
          static_cast<uint32_t>(std::min(std::round((seconds - whole_s) * 1e9), 1e9 - 1))};
}

std::string FrameName(std::string_view frame_id) { return std::string(frame_id.substr(frame_id.starts_with('/'))); }

std::optional<Eigen::Isometry3d> IsometryOf(const RosVector3& position, const RosQuaternion& rotation) {
  const Eigen::Vector3d offset(position.x, position.y, position.z);
  const Eigen::Quaterniond turn(rotation.w, rotation.x, rotation.y, rotation.z);
  if (!(offset.norm() <= kMaxOdometryM && std::abs(turn.norm() - 1) < 0.5)) return std::nullopt;
  return Eigen::Translation3d(offset) * turn.normalized();
}

std::optional<Pose2> PlanarPoseOf(const RosPose& pose) {
  const std::optional<Eigen::Isometry3d> whole = IsometryOf(pose.position, pose.orientation);
  return whole ? std::optional(Flatten(*whole)) : std::nullopt;
}

Pose2 Flatten(const Eigen::Isometry3d& pose) {
  return {pose.translation().head<2>(), Bearing(pose.linear().col(0).head<2>())};
}

Eigen::Isometry3d Lift(const Pose2& pose) {
  return Eigen::Translation3d(pose.x(), pose.y(), 0) * Eigen::AngleAxisd(pose.yaw(), Eigen::Vector3d::UnitZ());
}

RosTransform ToRosTransform(const Eigen::Isometry3d& pose) {
  const Eigen::Vector3d offset = pose.translation();
  const Eigen::Quaterniond turn(pose.linear());
  return {{offset.x(), offset.y(), offset.z()}, {turn.x(), turn.y(), turn.z(), turn.w()}};
}

RosPose ToRosPose(const Pose2& pose) {
  const RosTransform transform = ToRosTransform(Lift(pose));
  return {{transform.translation}, transform.rotation};
}

RosTwist ToRosTwist(const Twist2& velocity) { return {{velocity.vx, velocity.vy, 0}, {0, 0, velocity.wz}}; }

}  // namespace covey
