// The server's answers to an agent: the plain form of fleet.proto's `LinkResponse`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "shared/messages/fleet.h"

namespace covey {

// What has become of one boot's keyframes.
struct Receipt {
  uint64_t boot = 0;
  uint64_t stored_sequence = 0;  // Every keyframe up to this one is on the server's disk.
  std::string refusal;           // Why the server takes no more of them on this link, or empty.
};

struct ServerNews {
  std::vector<Receipt> receipts;
  std::optional<Directive> directive;
};

}  // namespace covey
