// The `agent.navigation.wall` section of a configuration.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct WallOptions {
  double speed_mps = 0.7;
  double kp = 5;
  double ki = 0.5;
  double kd = 3;
  double straight_on_chance = 0.1;

  void Declare(const OptionTable& table);
};

}  // namespace covey
