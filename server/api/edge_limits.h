// How much the server takes from its callers. Each is far above real use. A caller is the holder of a certificate, or
// without TLS a host.
#pragma once

#include "server/api/allowance.h"

namespace covey {

struct EdgeLimits {
  int robots_connected = 1024;
  int robots_known = 4096;

  // Of one caller.
  int open_calls = 2048;                // Streams, and calls not yet answered. A script may wait for each robot.
  int links_of_certificate = 4;         // One is in use; the others may be cut, and not yet known to be.
  RateLimit requests{2000, 200};        // Reading, and driving by hand.
  RateLimit commands{500, 10};          // Stops have as many again, so that nothing else can use them up.
  RateLimit new_names{1024, 1 / 60.0};  // Robots that the server has not heard of.
  RateLimit refusals_recorded{20, 1 / 60.0};

  RateLimit all_refusals_recorded{200, 0.1};

  // Of one robot.
  RateLimit links{60, 1};
  RateLimit restarts{20, 0.1};
  RateLimit earlier_boots{2048, 0.1};
  RateLimit messages{5000, 1000};  // See `FloodGauge`.
  bool real_time = false;          // No robot is simulated, so a fast clock excuses nothing.
  RateLimit clock_s{120, 2};       // With `real_time`: the seconds that its clock gains.
  double first_set_aside_s = 10;   // It doubles with each offence in one boot,
  double most_set_aside_s = 600;   // up to this.
  RateLimit lead_s{30,
                   2};  // The seconds that its clock gains, while others' run. Theirs count as well as those that pass.
  RateLimit held_back_s{5, 0.1};  // The waiting that this costs it.
  RateLimit errands{20, 0.1};
  RateLimit live_maps{3, 1};  // A request beyond it is ignored.
};

}  // namespace covey
