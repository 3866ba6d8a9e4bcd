// Where and when every stored keyframe was made, by the graph as it now is.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "shared/messages/operator.h"
#include "shared/sqlite/database.h"

namespace covey {

// A keyframe without its scans, which are read one at a time when they are drawn.
struct Footstep {
  int64_t row = 0;  // In the keyframes table.
  std::string robot;
  uint64_t boot = 0;
  uint64_t sequence = 0;
  double time_s = 0;  // On the events' clock.
  bool time_guessed = false;
  MapId map = 0;
  Pose2 map_from_body;
  bool spent = false;  // The server no longer draws it.
};

// In order of time. The database must have the newest schema.
absl::StatusOr<std::vector<Footstep>> ReadFootsteps(Database& database);

}  // namespace covey
