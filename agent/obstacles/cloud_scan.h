// Scans cut from depth clouds, so that a robot with a camera and no lidar can map.
#pragma once

#include <vector>

#include "agent/obstacles/floor_plane.h"
#include "agent/obstacles/options.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"

namespace covey {

// A scan is a thin level slice at the camera's own height, since only that looks the same from near and far. What is
// lower reaches the server as obstacles.
class CloudScanner {
 public:
  CloudScanner(const ObstacleOptions& options, const RobotProfile& profile);

  // One scan for each usable cloud of `frame`.
  std::vector<Scan> Cut(const SensorFrame& frame);

 private:
  Scan Cut(const DepthCloud& cloud);

  ObstacleOptions options_;
  RobotProfile profile_;
  std::vector<Leveller> levellers_;
};

}  // namespace covey
