// A whole fleet from one recording: its robots again in each of many adjoining blocks, all in one explore mission.
#pragma once

#include <absl/status/statusor.h>

#include <limits>
#include <stop_token>
#include <string>
#include <vector>

#include "shared/rpc/address.h"
#include "tests/load/recording.h"
#include "tests/load/replayed_robot.h"

namespace covey {

struct FleetReplayOptions {
  int robots = 64;
  // It ends at the first of these, or with the recording.
  double seconds = std::numeric_limits<double>::infinity();
  double floor_m2 = std::numeric_limits<double>::infinity();
  // Blocks begin at different times within this, or all would want their goals at the same instants.
  double stagger_s = 8;
};

struct FleetMeasures {
  std::vector<RobotMeasures> robots;
  double seconds = 0;
  double floor_m2 = 0;
  int maps = 0;
  int keyframes = 0;
  int loops = 0;
};

// The server must have no map yet. The mission is cancelled at the end.
absl::StatusOr<FleetMeasures> ReplayFleet(const Recording& recording, const Address& server,
                                          const FleetReplayOptions& options, const std::stop_token& stop);

// One JSON object.
std::string Summarize(const FleetMeasures& measures);

}  // namespace covey
