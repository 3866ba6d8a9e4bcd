// What passes between a robot and its agent: the plain form of robot.proto.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "shared/geometry/geo_origin.h"
#include "shared/geometry/mount.h"
#include "shared/geometry/pose2.h"

namespace covey {

// One sweep of a planar lidar. Ranges follow REP 117: +Inf, or anything beyond `range_max_m`, saw nothing within range;
// -Inf saw something too near to measure; NaN, zero and anything else below `range_min_m` say nothing.
struct Scan {
  Pose2 body_from_sensor;
  bool upside_down = false;
  double angle_min = 0;
  double angle_increment = 0;   // Negative for a clockwise sweep.
  double time_increment_s = 0;  // Between beams, the first of which is at the frame's time; zero if unknown.
  double range_min_m = 0;
  double range_max_m = 0;
  std::vector<float> ranges_m;

  // The direction of a beam in the sensor's frame, as seen from above.
  double BeamAngle(size_t beam) const {
    return (upside_down ? -1 : 1) * (angle_min + static_cast<double>(beam) * angle_increment);
  }
  bool IsReturn(size_t beam) const {
    return ranges_m[beam] > 0 && ranges_m[beam] >= range_min_m && ranges_m[beam] <= range_max_m;
  }
  bool IsClear(size_t beam) const { return ranges_m[beam] > range_max_m; }
  // Where a beam that returned ended, in the body frame.
  Point2 PointInBody(size_t beam) const {
    return body_from_sensor * Point2(UnitVector(BeamAngle(beam)) * ranges_m[beam]);
  }
};

// One picture from a depth camera, in its optical frame: z forward, x right and y down. A point that is not finite, or
// is zero, is a pixel that measured nothing.
struct DepthCloud {
  int camera = 0;  // Which of the profile's cameras made it.
  CameraMount mount;
  int columns = 0;  // Of a cloud that has a point for every pixel, row by row from the top left; otherwise zero.
  std::vector<Eigen::Vector3f> points;
};

struct ImuReading {
  double turn_rate_rps = 0;       // About the vertical; the mean since the last frame.
  std::optional<double> heading;  // Of the body, anticlockwise from east, if it has a compass.
};

// Of the antenna, at the frame's time.
struct GnssFix {
  LatLon place;
  double sigma_m = 1;  // The receiver's own estimate of its error along each axis.
};

struct SensorFrame {
  double stamp_s = 0;                    // The sensor's clock. It labels the trajectory, and may repeat or jump.
  double time_s = 0;                     // The robot's monotonic clock, which drives the agent.
  Pose2 odom_from_body;                  // Wheel odometry when the scans began.
  Twist2 velocity;                       // As odometry measures it.
  std::vector<Scan> scans;               // One for each lidar that has a new sweep; may be empty.
  std::vector<DepthCloud> clouds;        // One for each camera that has a new picture.
  std::vector<Point2> bumps;             // Where each pressed bumper is, in the body frame.
  std::vector<Point2> cliffs;            // Where each cliff sensor that finds no floor is.
  bool emergency_stop = false;           // The robot's own button is down.
  std::optional<double> steering_angle;  // A car's, as measured.
  std::optional<double> battery;         // The charge left, from 0 to 1.
  std::optional<ImuReading> imu;
  std::optional<GnssFix> gnss;  // Only a new one.
};

struct WheelCommand {
  double angle = 0;      // From straight ahead, positive to the left.
  double speed_mps = 0;  // At the rim.
};

// A car's command, once for a driver that steers an axle and once for one that has a servo on each wheel.
struct CarCommand {
  double speed_mps = 0;                // Of the middle of the rear axle.
  double steering_angle = 0;           // Of a wheel in the middle of the front axle, positive to the left.
  std::array<WheelCommand, 4> wheels;  // Front left, front right, rear left, rear right.
};

struct DriveCommand {
  Twist2 velocity;                // Of the body frame.
  std::optional<CarCommand> car;  // The same motion, for a car.
};

}  // namespace covey
