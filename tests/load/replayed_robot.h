// One recorded robot, sent to a server in real time over a link of its own.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <mutex>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "agent/uplink/server_link.h"
#include "tests/load/goal_clock.h"
#include "tests/load/recording.h"

namespace covey {

// What one robot saw of the server.
struct RobotMeasures {
  std::vector<double> goal_waits_s;
  // At each status, how far the server was behind: in the work that it said it had finished, or the keyframes stored.
  std::vector<double> lags_s;
  double uplink_bytes = 0;  // With gRPC's and HTTP/2's framing.
  double downlink_bytes = 0;
  double seconds = 0;  // From its first status to its last.
};

class ReplayedRobot {
 public:
  using Clock = std::chrono::steady_clock;

  // The first of `steps`, which must outlive this, is due at `begin`.
  ReplayedRobot(Hello hello, std::span<const Dispatched> steps, Clock::time_point begin);

  // Returns once the steps have run out or `stop` is requested, and the last goal has had a while to come.
  absl::StatusOr<RobotMeasures> Run(const Address& server, const std::stop_token& stop);

 private:
  double Now() const { return std::chrono::duration<double>(Clock::now() - begin_).count(); }
  bool SleepUntil(double time_s, const std::stop_token& stop) const;
  bool Send(const Dispatched& step, ServerLink& link);
  void Hear(const ServerNews& news);

  const Hello hello_;
  const std::span<const Dispatched> steps_;
  const Clock::time_point begin_;

  std::mutex mutex_;  // Guards all below.
  GoalClock goals_;
  RobotMeasures measures_;
  std::vector<double> keyframe_times_s_;
  uint64_t stored_ = 0;
  double caught_up_s_ = 0;
  std::string refusal_;
};

}  // namespace covey
