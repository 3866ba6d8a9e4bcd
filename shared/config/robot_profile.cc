#include "shared/config/robot_profile.h"

#include <algorithm>

namespace covey {

Capabilities CapabilitiesOf(const RobotProfile& profile) {
  Capabilities capabilities{.footprint = profile.footprint,
                            .max_speed_mps = profile.drive.max_speed_mps,
                            .max_turn_rate_rps = profile.drive.max_turn_rate_rps,
                            .height_m = profile.height_m};
  if (profile.drive.type == DriveType::kAckermann) capabilities.min_turn_radius_m = profile.drive.car.MinTurnRadius();
  Point2 facing = Point2::Zero();
  const auto add_view = [&](const Point2& heading, double fov, double range_m) {
    capabilities.lidar_range_m = std::max(capabilities.lidar_range_m, range_m);
    capabilities.lidar_fov = std::min(2 * kPi, capabilities.lidar_fov + fov);
    facing += heading * fov;
  };
  for (const LidarProfile& lidar : profile.lidars)
    add_view(lidar.body_from_sensor.heading(), lidar.fov, lidar.range_max_m);
  if (profile.lidars.empty()) {
    for (const CameraProfile& camera : profile.cameras) {
      add_view(UnitVector(camera.mount.yaw), camera.horizontal_fov, camera.range_max_m);
    }
  }
  capabilities.lidar_yaw = Bearing(facing);
  return capabilities;
}

}  // namespace covey
