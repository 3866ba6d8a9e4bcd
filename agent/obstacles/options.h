// The `agent.obstacles` section of a configuration.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct ObstacleOptions {
  bool use_depth = true;
  bool use_lidar = true;
  double voxel_m = 0.05;
  double range_m = 5;
  double min_height_m = 0.04;
  double min_drop_m = 0.08;
  double headroom_m = 0.05;
  double depth_noise_m = 0.003;
  bool level_floor = true;
  bool look_first = true;

  void Declare(const OptionTable& table);
};

}  // namespace covey
