// What passes between a robot and its agent: the plain form of robot.proto.
#pragma once

#include <vector>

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

struct SensorFrame {
  double stamp_s = 0;       // The sensor's clock. It labels the trajectory, and may repeat or jump.
  double time_s = 0;        // The robot's monotonic clock, which drives the agent.
  Pose2 odom_from_body;     // Wheel odometry when the scans began.
  Twist2 velocity;          // As odometry measures it.
  std::vector<Scan> scans;  // One for each lidar that has a new sweep; may be empty.
};

struct DriveCommand {
  Twist2 velocity;
};

}  // namespace covey
