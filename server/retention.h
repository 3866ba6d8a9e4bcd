// How much of a site's history is kept. Maps, what they were drawn from, and missions always are.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

struct RetentionOptions {
  int pass_keyframes = 10'000;
  int events = 100'000;
  int commands = 1'000'000;

  void Declare(const OptionTable& table) {
    constexpr int kMost = 1'000'000'000;
    table.Add("pass_keyframes", pass_keyframes, 0, kMost,
              "Each robot's latest keyframes that showed nothing new, as on patrol. Older ones are deleted.");
    table.Add("events", events, 100, kMost,
              "The latest events, apart from operators' commands. Older ones are deleted.");
    table.Add("commands", commands, 100, kMost, "The latest of operators' recorded commands. Older ones are deleted.");
  }
};

}  // namespace covey
