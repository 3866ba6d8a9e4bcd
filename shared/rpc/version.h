// What agent and server tell each other that they run, so that a fleet can be upgraded one robot at a time.
#pragma once

#include <absl/status/status.h>

#include <cstdint>

#include "covey/v1/fleet.pb.h"

namespace covey {

inline constexpr uint32_t kProtocol = 3;
inline constexpr uint32_t kErrandProtocol = 3;  // The first with errands and live maps.
inline constexpr uint32_t kOldestProtocol = 1;  // That of a peer which sends no version.

v1::Version OwnVersion();

// Whether an agent and a server can work together. The error says which to upgrade.
absl::Status CheckVersions(const v1::Version& agent, const v1::Version& server);

}  // namespace covey
