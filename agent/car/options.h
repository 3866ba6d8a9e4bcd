// The `agent.navigation.car` section of a configuration.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct CarOptions {
  double reverse_cost = 2.5;
  double gear_change_m = 3;
  double goal_tolerance_m = 0.2;

  void Declare(const OptionTable& table);
};

}  // namespace covey
