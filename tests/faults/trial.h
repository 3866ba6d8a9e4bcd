// One exploration under faults. The seed chooses the building, the team, how bad the network is, and what fails when.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <string>
#include <vector>

#include "shared/messages/operator.h"

namespace covey {

struct FaultTrial {
  // OK if the mission completed with no collision and a whole, true map, and each keyframe that a robot wrote was
  // stored exactly once.
  absl::Status verdict;
  int server_kills = 0;
  int agent_kills = 0;
  int partitions = 0;
  int broken_links = 0;
  size_t keyframes = 0;
  double time_s = 0;
  double seen = 0;  // The share of the floor that the map shows.
  double pose_rmse_m = 0;
  std::vector<std::string> story;  // The faults and the server's events, a line each.
};

FaultTrial RunFaultTrial(uint64_t seed);

}  // namespace covey
