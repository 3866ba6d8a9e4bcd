// Random starts, and furniture that has moved since a map was made.
#pragma once

#include <random>
#include <vector>

#include "shared/grid/grid.h"

namespace covey {

// The centres of the cells that have `room_m` all round, and are joined to `start` by such cells.
std::vector<Point2> RoomyFloor(const OccupancyGrid& floor, const Point2& start, double room_m);

// Furniture is whatever solid stands by itself and covers up to 4 m². Shifts `share` of the pieces by 0.3 to 1.5 m, on
// to free floor, and returns how many.
int MoveFurniture(OccupancyGrid& floor, double share, std::mt19937_64& random);

}  // namespace covey
