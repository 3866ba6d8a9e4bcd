// The one encoding of Unicode that covey does not read. It would pass for UTF-16 with a zero after each letter.
#pragma once

#include <absl/status/status.h>

#include <string_view>

namespace covey {

// Refuses a file that begins with these bytes, if they are UTF-32. The error reads on from the file's name.
absl::Status CheckNotUtf32(std::string_view start);

}  // namespace covey
