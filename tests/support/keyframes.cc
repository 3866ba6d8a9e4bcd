#include "tests/support/keyframes.h"

namespace covey {

Hello SampleHello(const std::string& robot, uint64_t boot) {
  return {.robot = robot,
          .boot = boot,
          .capabilities = {.footprint = Footprint::Disc(0.2),
                           .max_speed_mps = 0.5,
                           .max_turn_rate_rps = 1,
                           .lidar_range_m = 8,
                           .lidar_fov = 2 * kPi},
          .start = Pose2(1, 2, 0)};
}

Keyframe SampleKeyframe(uint64_t sequence) {
  const auto submap = static_cast<uint32_t>((sequence - 1) / 10);
  return {.sequence = sequence,
          .submap = submap,
          .stamp_s = static_cast<double>(sequence),
          .time_s = static_cast<double>(sequence),
          .local_from_submap = Pose2(submap, 0, 0),
          .submap_from_body = Pose2(0.1 * static_cast<double>((sequence - 1) % 10), 0, 0),
          .step_covariance = Eigen::Matrix3d::Identity() * 1e-4,
          .scans = {{.angle_increment = Radians(4), .range_max_m = 8, .ranges = std::vector<uint16_t>(90, 1000)}}};
}

}  // namespace covey
