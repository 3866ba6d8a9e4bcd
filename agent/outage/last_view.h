// A robot rolls on for a moment after its agent is killed, so it is not quite where the agent last wrote that it was.
#pragma once

#include "shared/messages/keyframe.h"
#include "shared/messages/robot.h"

namespace covey {

// Returns `local_from_body` for `frame`, by matching it with the `last` keyframe of the boot before, whose pose is in
// the same local frame. It is `expected` if the two views have too little in common.
Pose2 FindAgain(const Keyframe& last, const SensorFrame& frame, const Pose2& expected);

}  // namespace covey
