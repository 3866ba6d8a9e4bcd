// The pilot of a robot that looks before it drives. Floor that the camera missed, behind a door post or another robot,
// can no longer be seen once it is near, and bars the way like a wall. The scout steps back and looks at it.
#pragma once

#include <functional>
#include <memory>

#include "agent/control/pilot.h"
#include "agent/obstacles/obstacle_map.h"

namespace covey {

// The pilots from `make_pilot` do the driving, to the goal and to each place to look from. `map` must outlive it.
std::unique_ptr<Pilot> MakeScout(std::function<std::unique_ptr<Pilot>(const Situation&)> make_pilot,
                                 const ObstacleMap& map, const RobotProfile& profile);

}  // namespace covey
