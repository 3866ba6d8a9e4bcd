// Makes a recording, with the real agent and server engines in the simulator.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>

#include "shared/config/robot_profile.h"
#include "sim/world.h"
#include "tests/load/recording.h"

namespace covey {

// The robots explore `block` until they have finished or `seconds` have passed. Copies of it lie all round, so what
// they see through its outer doors agrees with what the next block's robots will see in a replay.
absl::StatusOr<Recording> RecordBlock(const World& block, const RobotProfile& profile, std::span<const Pose2> starts,
                                      double seconds, uint64_t seed);

}  // namespace covey
