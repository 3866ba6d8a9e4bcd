// Tells a flood from a busy robot. A simulated robot, or one that is emptying its outbox, sends very fast, but what it
// sends accounts for as much time on its own clock. So a link is allowed so much a second, and the seconds by which its
// statuses and keyframes advance count as well as those that pass.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <map>
#include <optional>

#include "server/api/edge_limits.h"

namespace covey {

namespace v1 {
class LinkRequest;
}

// For one link.
class FloodGauge {
 public:
  explicit FloodGauge(const EdgeLimits& limits) : limits_(limits) {}

  // A request counts as a message, and so does each keyframe and each 16 KiB in it.
  absl::Status Note(const v1::LinkRequest& request);

 private:
  EdgeLimits limits_;
  Allowance allowance_;
  Allowance clock_;
  std::optional<double> status_s_;
  std::map<uint64_t, std::optional<double>> keyframe_s_;  // By boot.
};

}  // namespace covey
