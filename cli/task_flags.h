// The flags of every command that gives robots a mission.
#pragma once

#include <string>
#include <vector>

#include "shared/config/command_line.h"
#include "shared/messages/operator.h"

namespace covey {

// --goal, which appends a destination each time that it is given.
Flag AddGoalFlag(Command command, std::vector<Destination>& destinations, const std::string& help,
                 const std::string& name = "--goal");

// --place, which does the same by name.
void AddPlaceFlag(Command command, std::vector<Destination>& destinations);

// A rectangle or a polygon.
Flag AddAreaFlag(Command command, const std::string& name, Polygon& area, const std::string& help);

// --boundary and --keep-out.
void AddAreaFlags(Command command, MissionSpec& spec);

void AddCoverageFlag(Command command, MissionSpec& spec);
void AddReturnHomeFlag(Command command, MissionSpec& spec);

// The distance to keep from a wall.
Flag AddWallDistanceFlag(Command command, const std::string& name, double& distance_m);

}  // namespace covey
