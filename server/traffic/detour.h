// Changing the next part of a route, with a search that covers only the floor round it.
#pragma once

#include <vector>

#include "server/traffic/lanes.h"
#include "server/traffic/roads.h"

namespace covey {

// The robot's route, with a smooth way on to it from where the robot is. Empty if none is known.
std::vector<Point2> RouteRejoined(const Traveller& robot, const Terrain& terrain, const TrafficOptions& options);

// The robot's route by some other way than the lane of `meeting`. Empty if none is known near by.
std::vector<Point2> RouteRoundLane(const Meeting& meeting, const Traveller& robot, const Terrain& terrain,
                                   const TrafficOptions& options);

}  // namespace covey
