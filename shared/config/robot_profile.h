// A robot's body, drive and sensors.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "shared/geometry/mount.h"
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

struct CameraProfile {
  CameraMount mount;
  double horizontal_fov = Radians(87);
  double vertical_fov = Radians(58);
  int columns = 160;
  int rows = 120;
  double rate_hz = 5;
  double range_min_m = 0.2;  // Along the optical axis.
  double range_max_m = 6;
};

// An upright box in the body frame.
struct BodyBox {
  Eigen::Vector3d low = Eigen::Vector3d::Zero();
  Eigen::Vector3d high = Eigen::Vector3d::Zero();
};

enum class DriveType : uint8_t { kDifferential, kOmnidirectional, kAckermann };

enum class PlannerKind : uint8_t { kDwa, kTeb, kVfh };

struct CarGeometry {
  double wheelbase_m = 1.5;
  double track_m = 1.1;
  double rear_axle_x_m = 0;  // In the body frame. The car turns about a point in line with it.
  double max_steering_angle = 0.7;
  double max_steering_rate_rps = 1;

  double MinTurnRadius() const { return wheelbase_m / std::tan(max_steering_angle); }
};

// An omnidirectional drive has its top speed and its acceleration in every direction.
struct DriveLimits {
  double max_speed_mps = 0.5;
  double max_reverse_speed_mps = 0.2;
  double max_turn_rate_rps = 1.5;
  double max_acceleration_mps2 = 1;  // Braking too.
  double max_turn_acceleration_rps2 = 2;
  double command_delay_s = 0.1;  // From a frame until the wheels begin to follow the reply to it.
  DriveType type = DriveType::kDifferential;
  CarGeometry car;  // For `kAckermann`.
};

// The defaults are those of the built-in `turtlebot`.
struct RobotProfile {
  std::string name = "turtlebot";
  Footprint footprint = Footprint::Disc(0.18);
  double height_m = 0.45;
  DriveLimits drive;
  std::vector<LidarProfile> lidars = {LidarProfile{}};
  std::vector<CameraProfile> cameras;
  std::vector<BodyBox> mask;  // An arm or a load that the cameras see, and that is no obstacle.
  bool has_bumper = false;    // All round the body.
  std::vector<Point2> cliff_sensors;
  PlannerKind planner = PlannerKind::kDwa;
  bool has_imu = false;
  std::optional<Point2> gnss_antenna;  // In the body frame, if it has a receiver.
};

Capabilities CapabilitiesOf(const RobotProfile& profile);

}  // namespace covey
