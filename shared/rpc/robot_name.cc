#include "shared/rpc/robot_name.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <string>

#include "shared/rpc/limits.h"

namespace covey {

absl::Status CheckRobotName(std::string_view name) {
  const auto is_safe = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '-' || c == '.'; };
  if (!name.empty() && name.size() <= kMaxNameLength && absl::ascii_isalnum(name.front()) &&
      std::ranges::all_of(name, is_safe)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("is \"", absl::CHexEscape(std::string(name.substr(0, kMaxNameLength))),
                                                 "\"; write up to ", kMaxNameLength,
                                                 " letters, digits, '_', '-' and '.', first a letter or a digit"));
}

}  // namespace covey
