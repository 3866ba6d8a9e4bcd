// How long to wait before dialling again.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <random>

namespace covey {

// The pause doubles while attempts fail quickly. It is jittered, or a fleet that lost its server at one moment would
// all dial it at one moment.
class BackOff {
 public:
  explicit BackOff(uint32_t seed) : random_(seed) {}

  // `lasted` is how long the attempt, and any link that it made, took.
  std::chrono::duration<double> PauseAfter(std::chrono::duration<double> lasted) {
    pause_s_ = lasted.count() > kSlowestS ? kFirstS : std::min(2 * pause_s_, kSlowestS);
    return std::chrono::duration<double>(pause_s_ * std::uniform_real_distribution<double>(0.5, 1)(random_));
  }

 private:
  static constexpr double kFirstS = 0.1;
  static constexpr double kSlowestS = 2;

  std::mt19937 random_;
  double pause_s_ = kFirstS;
};

}  // namespace covey
