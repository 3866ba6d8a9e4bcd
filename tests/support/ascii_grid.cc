#include "tests/support/ascii_grid.h"

namespace covey {

OccupancyGrid GridFromAscii(const std::vector<std::string>& rows, double metres_per_character,
                            int cells_per_character) {
  OccupancyGrid grid({.resolution_m = metres_per_character / cells_per_character,
                      .width = static_cast<int>(rows.front().size()) * cells_per_character,
                      .height = static_cast<int>(rows.size()) * cells_per_character});
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      const char symbol = rows[rows.size() - 1 - y / cells_per_character].at(x / cells_per_character);
      grid[{x, y}] = symbol == '#' ? Occupancy::kOccupied : symbol == '?' ? Occupancy::kUnknown : Occupancy::kFree;
    }
  }
  return grid;
}

}  // namespace covey
