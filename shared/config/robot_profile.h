// A robot's body, drive and sensors.
#pragma once

#include <string>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/messages/fleet.h"

namespace covey {

struct LidarProfile {
  Pose2 body_from_sensor;
  bool upside_down = false;
  double height_m = 0.3;
  double fov = 2 * kPi;  // Radians, centred on the sensor's x axis.
  int beams = 360;
  double range_min_m = 0.05;
  double range_max_m = 8;
};

struct DriveLimits {
  double max_speed_mps = 0.5;
  double max_reverse_speed_mps = 0.2;
  double max_turn_rate_rps = 1.5;
  double max_acceleration_mps2 = 1;  // Braking too.
  double max_turn_acceleration_rps2 = 2;
  double command_delay_s = 0.1;  // From a frame until the wheels begin to follow the reply to it.
};

// The defaults are those of the built-in `turtlebot`.
struct RobotProfile {
  std::string name = "turtlebot";
  Footprint footprint = Footprint::Disc(0.18);
  double height_m = 0.45;
  DriveLimits drive;
  std::vector<LidarProfile> lidars = {LidarProfile{}};
};

Capabilities CapabilitiesOf(const RobotProfile& profile);

}  // namespace covey
