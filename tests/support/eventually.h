// Waiting for another thread or process.
#pragma once

#include <chrono>
#include <thread>

namespace covey {

// Far longer than anything takes. It only keeps a broken test from hanging.
inline constexpr auto kTestPatience = std::chrono::seconds(180);

// Whether `condition` comes true.
template <typename Condition>
[[nodiscard]] bool Eventually(const Condition& condition) {
  const auto deadline = std::chrono::steady_clock::now() + kTestPatience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return true;
}

}  // namespace covey
