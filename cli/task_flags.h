// The flags of every command that sends robots to places or along walls.
#pragma once

#include <string>
#include <vector>

#include "shared/config/command_line.h"
#include "shared/messages/operator.h"

namespace covey {

// --goal, which appends a destination each time that it is given.
Flag AddGoalFlag(Command command, std::vector<Destination>& destinations, const std::string& help);

// The distance to keep from a wall.
Flag AddWallDistanceFlag(Command command, const std::string& name, double& distance_m);

}  // namespace covey
