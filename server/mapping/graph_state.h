// What mapping has worked out from the keyframes. With them, it is all that a restart needs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/operator.h"

namespace covey {

// Names a submap in a way that holds from one run of the server to the next.
struct SubmapKey {
  std::string robot;
  uint64_t boot = 0;
  uint32_t index = 0;  // `Keyframe::submap`.
};

struct SubmapState {
  SubmapKey key;
  MapId map = 0;
  Pose2 map_from_submap;
  std::vector<Pose2> submap_from_keyframes;  // Of its first keyframes, as a last pass left them; empty before one.
  size_t spent_keyframes = 0;                // So many of its first keyframes are no longer drawn.
  bool retired = false;
  std::optional<SubmapKey> host;
};

struct LoopState {
  SubmapKey from;
  SubmapKey to;
  Pose2 from_from_to;
  Eigen::Matrix3d information = Eigen::Matrix3d::Identity();
};

// Keyframes of one boot that have been forgotten, from one sequence to another inclusive.
struct KeyframeGap {
  std::string robot;
  uint64_t boot = 0;
  uint64_t first = 0;
  uint64_t last = 0;
};

struct GraphState {
  std::vector<SubmapState> submaps;  // In the order by which anchored points name them.
  std::vector<LoopState> loops;      // The accepted ones.
  size_t passes = 0;                 // So many of the submaps, the last, showed nothing new and may be forgotten.
  std::vector<KeyframeGap> gaps;     // All that there have ever been.
};

}  // namespace covey
