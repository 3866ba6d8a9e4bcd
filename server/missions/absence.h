// How long a mission waits for a robot that it needs.
#pragma once

#include <algorithm>
#include <optional>

#include "server/exploration/vigil.h"

namespace covey {

class Absence {
 public:
  // Call at every step.
  bool IsTooLong(bool absent, double now_s) {
    waited_s_ = absent ? waited_s_ + std::min(now_s - asked_s_.value_or(now_s), Vigil::kLongestStepS) : 0;
    asked_s_ = now_s;
    return waited_s_ >= Vigil::kPatienceS;
  }

  double waited_s() const { return waited_s_; }

 private:
  double waited_s_ = 0;
  std::optional<double> asked_s_;
};

}  // namespace covey
