// Mission time follows the foremost of the robots' clocks, so one clock that raced would run a mission out of time and
// make the others seem silent. A simulated fleet may run at any speed, but all its clocks run alike. So while other
// robots are heard, a link is held to about their pace.
#pragma once

#include <absl/status/status.h>

#include <chrono>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "server/api/edge_limits.h"

namespace covey {

// Thread-safe.
class FleetPace {
 public:
  explicit FleetPace(const EdgeLimits& limits) : limits_(limits) {}

  // Waits until `robot` may report `time_s`, and fails if it has had to wait too much. A robot that has made no
  // keyframe holds no other back.
  absl::Status Await(const std::string& robot, double time_s, bool has_keyframes);
  // Call when its link ends.
  void Forget(const std::string& robot);

 private:
  using Clock = std::chrono::steady_clock;

  struct Runner {
    std::optional<double> time_s;
    Clock::time_point sets_pace_until;
    Allowance lead;
    Allowance waiting;
  };

  bool TryRun(Runner& runner, double gain_s, bool has_keyframes);

  const EdgeLimits limits_;
  std::mutex mutex_;  // Guards the rest.
  std::map<std::string, Runner> runners_;
};

}  // namespace covey
