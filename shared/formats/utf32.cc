#include "shared/formats/utf32.h"

#include <string>

namespace covey {

absl::Status CheckNotUtf32(std::string_view start) {
  using std::string_view_literals::operator""sv;
  const bool is_marked = start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv);
  // With no byte-order mark, it shows itself by three zeros to each of its first letters.
  std::string shape;
  for (const char byte : start.substr(0, 12)) shape += byte == 0 ? '0' : 'x';
  if (!is_marked && shape != "x000x000x000" && shape != "000x000x000x") return absl::OkStatus();
  return absl::InvalidArgumentError("is text in UTF-32; save it as UTF-8");
}

}  // namespace covey
