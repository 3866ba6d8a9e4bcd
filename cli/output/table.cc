#include "cli/output/table.h"

#include <algorithm>

#include "shared/config/terminal.h"

namespace covey {

std::string FormatTable(const Table& rows) {
  constexpr size_t kGap = 2;
  std::vector<size_t> widths(rows.empty() ? 0 : rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], Printable(row[i]).size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = Printable(row[i]);
      text += cell + std::string(widths[i] + kGap - cell.size(), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace covey
