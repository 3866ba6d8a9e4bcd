// The `agent.localization` section of a configuration.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct LocalizationOptions {
  int least_particles = 100;
  int most_particles = 2000;
  double wander_speed_mps = 0.3;
  double wander_distance_m = 30;

  void Declare(const OptionTable& table);
};

}  // namespace covey
