// A monotonic time for the frames of a log, whose stamps may repeat, go back or jump.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace covey {

class LogClock {
 public:
  // Zero for the first frame, and greater for each after it.
  double Read(double stamp_s) {
    constexpr double kLeastStepS = 1e-4;
    constexpr double kClockJumpS = 60;  // A greater change is the clock being set, not time passing or a late message.
    constexpr double kStepOverJumpS = 1;
    const double step_s = stamp_s - newest_stamp_s_.value_or(stamp_s);
    const bool jumped = std::abs(step_s) > kClockJumpS;
    if (newest_stamp_s_) time_s_ += jumped ? kStepOverJumpS : std::max(step_s, kLeastStepS);
    if (jumped || step_s >= 0) newest_stamp_s_ = stamp_s;
    return time_s_;
  }

 private:
  std::optional<double> newest_stamp_s_;
  double time_s_ = 0;
};

}  // namespace covey
