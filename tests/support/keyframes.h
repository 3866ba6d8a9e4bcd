// Messages from a robot that drives along x, down the middle of a round wall that moves with it.
#pragma once

#include <cstdint>
#include <string>

#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"

namespace covey {

// A disc of 0.2 m radius that starts at (1, 2), facing along x.
Hello SampleHello(const std::string& robot, uint64_t boot);

// 0.1 m on from the one before, with ten to a submap. Each of its 90 beams ends 2 m away.
Keyframe SampleKeyframe(uint64_t sequence);

}  // namespace covey
