#include "cli/survey/line_cursor.h"

#include <algorithm>
#include <utility>

#include "shared/formats/words.h"

namespace covey {

LineCursor::LineCursor(std::string_view bytes, std::string name) : rest_(bytes), name_(std::move(name)) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (rest_.starts_with(kByteOrderMark)) rest_.remove_prefix(kByteOrderMark.size());
}

bool LineCursor::Next() {
  constexpr size_t kLongestLine = 1 << 16;
  while (!rest_.empty()) {
    const size_t length = std::min(rest_.find('\n'), rest_.size());
    std::string_view line = rest_.substr(0, std::min(length, kLongestLine));
    if (line.ends_with('\r')) line.remove_suffix(1);
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    ++line_;
    SplitWords(line.substr(0, line.find('#')), words_);
    if (!words_.empty()) return true;
  }
  return false;
}

absl::Status LineCursor::Error(const std::string& what) const {
  return absl::InvalidArgumentError(name_ + ":" + std::to_string(std::max(1, line_)) + ": " + what);
}

}  // namespace covey
