// Mission time follows the foremost of the robots' clocks, so one clock that raced would run a mission out of time and
// make the others seem silent. A simulated robot may run at any speed, but one that has never seen anything, or whose
// statuses would be a flood if its clock did not excuse them, is held to about the pace of the others that are heard.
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
    Allowance statuses;
    Allowance lead;
    Allowance waiting;
  };

  bool TryRun(Runner& runner, double gain_s, bool has_keyframes, bool is_suspect);

  const EdgeLimits limits_;
  std::mutex mutex_;  // Guards the rest.
  std::map<std::string, Runner> runners_;
};

}  // namespace covey
