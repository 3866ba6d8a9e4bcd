// Taking turns at a lane or a door that has room for one robot only.
#pragma once

#include "server/traffic/roads.h"

namespace covey {

// Whether `robot` is about to enter a lane that `other` is coming down, or will get to first.
bool MustWaitFor(const Traveller& other, const Traveller& robot, const OccupancyGrid& map);

}  // namespace covey
