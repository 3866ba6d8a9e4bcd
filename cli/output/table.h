// Lists for people to read.
#pragma once

#include <string>
#include <vector>

namespace covey {

using Table = std::vector<std::vector<std::string>>;  // Rows of equal length.

// The rows in aligned columns, made safe for a terminal. Only the last column may hold more than ASCII.
std::string FormatTable(const Table& rows);

}  // namespace covey
