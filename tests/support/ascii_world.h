// Small worlds drawn in the test that uses them. The test must link `sim`.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "sim/world.h"
#include "tests/support/ascii_grid.h"

namespace covey {

// As `GridFromAscii`, with 5 cm cells.
inline World WorldFromAscii(const std::vector<std::string>& rows, double metres_per_character = 0.5) {
  const auto cells = static_cast<int>(std::lround(metres_per_character / 0.05));
  return {.floor = GridFromAscii(rows, metres_per_character, cells)};
}

}  // namespace covey
