// Keeps from the server what a robot sees while it is unsure where it is, which would be drawn in the wrong place.
#pragma once

#include <optional>

#include "shared/messages/keyframe.h"

namespace covey {

class KeyframeGate {
 public:
  // Numbers the keyframes that pass with no gaps.
  std::optional<Keyframe> Pass(std::optional<Keyframe> keyframe, bool is_open);

  // The next keyframe begins a submap, and is only loosely tied to the last.
  void Break() { broken_ = true; }
  bool broken() const { return broken_; }

 private:
  uint64_t sequence_ = 0;
  uint32_t added_submaps_ = 0;
  bool broken_ = false;
};

}  // namespace covey
