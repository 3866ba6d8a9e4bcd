// Where to go to see floor that is too near to be seen from here.
#pragma once

#include <cstdint>
#include <vector>

#include "agent/obstacles/ground.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Straight legs from `position` to the nearest place from which a camera would see the floor at `spot`; empty if there
// is none near by. They keep off the non-zero cells of `barred`, which has the layout of `ground`.
std::vector<Point2> FindVantage(const Ground& ground, const Grid<uint8_t>& barred, const Point2& position,
                                const Point2& spot, const RobotProfile& profile);

}  // namespace covey
