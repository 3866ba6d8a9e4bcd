// Keep-out zones as the planners and the safety gate take any obstacle: as points.
#pragma once

#include <vector>

#include "shared/messages/fleet.h"

namespace covey {

// How far from the robot fences are of use.
double FenceReachFor(const Footprint& footprint);

// Points in the local frame along the edges of those of `zones`, which are in the map's frame, that are near the robot.
// A zone that the robot is in has none, so that it can get out.
std::vector<Point2> FencesAround(const std::vector<Polygon>& zones, const Pose2& map_from_local,
                                 const Pose2& local_from_body, const Footprint& footprint);

// The same for a directive's zones.
std::vector<Point2> FencesAround(const Directive& directive, const Pose2& local_from_body, const Footprint& footprint);

}  // namespace covey
