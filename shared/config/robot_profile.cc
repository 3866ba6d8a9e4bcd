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
  for (const LidarProfile& lidar : profile.lidars) {
    capabilities.lidar_range_m = std::max(capabilities.lidar_range_m, lidar.range_max_m);
    capabilities.lidar_fov = std::min(2 * kPi, capabilities.lidar_fov + lidar.fov);
    facing += lidar.body_from_sensor.heading() * lidar.fov;
  }
  capabilities.lidar_yaw = Bearing(facing);
  return capabilities;
}

}  // namespace covey
