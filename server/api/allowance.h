// A token bucket.
#pragma once

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <chrono>
#include <string>

namespace covey {

struct RateLimit {
  double burst = 0;
  double per_s = 0;

  // Such as "200 at once and 10 a second".
  std::string ToString() const {
    return absl::StrCat(burst, " at once and ",
                        per_s >= 1 ? absl::StrCat(per_s, " a second") : absl::StrCat("one in ", 1 / per_s, " s"));
  }
};

// It begins full. Not thread-safe.
class Allowance {
 public:
  // Takes all of `cost`, or nothing.
  bool Spend(const RateLimit& rate, double cost = 1) {
    const auto now = std::chrono::steady_clock::now();
    Earn(rate, std::chrono::duration<double>(now - last_).count());
    last_ = now;
    if (spent_ + cost > rate.burst) return false;
    spent_ += cost;
    return true;
  }

  // As if `seconds` had passed.
  void Earn(const RateLimit& rate, double seconds) { spent_ = std::max(0.0, spent_ - seconds * rate.per_s); }

 private:
  double spent_ = 0;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace covey
