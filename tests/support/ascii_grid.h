// Small maps drawn in the test that uses them.
#pragma once

#include <string>
#include <vector>

#include "shared/grid/grid.h"

namespace covey {

// '#' is occupied, '?' unknown and anything else free. The first row has the greatest y, and the lower left corner is
// the origin. Each character becomes `cells_per_character` cells each way.
OccupancyGrid GridFromAscii(const std::vector<std::string>& rows, double metres_per_character,
                            int cells_per_character = 1);

}  // namespace covey
