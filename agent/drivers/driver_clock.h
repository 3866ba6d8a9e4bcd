// The agent's time, which runs on when a driver restarts with a clock that begins again.
#pragma once

#include <limits>
#include <utility>

namespace covey {

class DriverClock {
 public:
  void BeginStream() { is_new_stream_ = true; }

  // The time of a frame that its driver labels `driver_s`.
  double Read(double driver_s) {
    constexpr double kRestartS = 1;  // How long the driver was away is not known.
    if (std::exchange(is_new_stream_, false) && driver_s + offset_s_ < now_s_)
      offset_s_ = now_s_ + kRestartS - driver_s;
    return now_s_ = driver_s + offset_s_;
  }

  double now_s() const { return now_s_; }

 private:
  bool is_new_stream_ = false;
  double offset_s_ = 0;
  double now_s_ = -std::numeric_limits<double>::infinity();
};

}  // namespace covey
