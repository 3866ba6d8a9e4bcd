// The server's answers to an agent: the plain form of fleet.proto's `LinkResponse`.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shared/grid/grid.h"
#include "shared/messages/fleet.h"

namespace covey {

// What has become of one boot's keyframes.
struct Receipt {
  uint64_t boot = 0;
  uint64_t stored_sequence = 0;  // Every keyframe up to this one is on the server's disk.
  std::string refusal;           // Why the server takes no more of them on this link, or empty.
};

// The saved map that a robot is to localise in, and to keep.
struct MapNews {
  std::shared_ptr<const LibraryMap> map;  // Null if none is in use.
  uint64_t digest = 0;                    // It differs between any two maps, notes included. Zero for none.
};

// A goal that was given at the robot.
struct ErrandRequest {
  Pose2 map_from_body;
};

struct ServerNews {
  std::vector<Receipt> receipts;
  std::optional<Directive> directive;
  std::optional<MapNews> map;
  std::string errand_reply;                       // Empty for none.
  std::shared_ptr<const OccupancyGrid> live_map;  // Only when it was asked for.
};

}  // namespace covey
