// The `server.exploration.lookahead` section of a configuration.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct LookaheadOptions {
  double put_off_share = 0.015;
  double loyalty_s = 4;

  void Declare(const OptionTable& table);
};

}  // namespace covey
