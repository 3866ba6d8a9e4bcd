// Puts keyframes, which are timed by their robots' own clocks, on the one clock that events are timed by.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "shared/messages/operator.h"

namespace covey {

// When a keyframe was made.
struct KeyframeTime {
  std::string robot;
  uint64_t boot = 0;
  double robot_s = 0;
  double fleet_s = 0;
  bool guessed = false;  // No reading of that boot's clock is stored.
};

// Fills in `fleet_s` and `guessed`. Both lists are in the order stored; only the events that are clock readings or
// connections matter. Within a boot, time never runs backwards.
void SetFleetTimes(std::span<const Event> events, std::span<KeyframeTime> keyframes);

}  // namespace covey
