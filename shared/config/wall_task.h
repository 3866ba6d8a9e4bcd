// What following a wall asks of a robot.
#pragma once

#include <absl/status/status.h>

#include "shared/messages/fleet.h"

namespace covey {

// From the wall to the origin of the body frame.
double OffsetFromWall(const Footprint& footprint, const WallTask& task);

// The radius of free floor in which the body turns on the spot, with a little to spare.
double RoomToTurn(const Footprint& footprint);

// Refuses a robot that could not turn at a corner. The error reads on from the robot's name.
absl::Status CheckCanFollowWall(const Capabilities& robot, const WallTask& task);

}  // namespace covey
