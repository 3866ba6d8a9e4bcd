// A planar lidar.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"
#include "sim/outline.h"
#include "sim/simulator_options.h"
#include "sim/walls.h"

namespace covey {

class Lidar {
 public:
  Lidar(const LidarProfile& profile, const LidarNoiseOptions& noise);

  double height_m() const { return height_m_; }

  // A sweep that takes no time. `things` are whatever stands at the lidar's height.
  Scan Sweep(const Pose2& world_from_body, const Walls& walls, std::span<const Outline* const> things,
             std::mt19937_64& random) const;

 private:
  // Shortens each of `ranges_m` whose beam meets `thing` first.
  void Shade(const Outline& thing, const Pose2& world_from_sensor, std::span<double> ranges_m) const;

  double height_m_;
  LidarNoiseOptions noise_;
  Scan blank_;
  std::vector<Point2> directions_;  // Of each beam, in the sensor's frame.
};

}  // namespace covey
