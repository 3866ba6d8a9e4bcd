// PNG files, through libpng. stb would inflate all of a file's data, however little of it the picture needs.
#pragma once

#include <absl/status/statusor.h>

#include <string_view>

#include "shared/formats/image.h"

namespace covey {

// The size in the file's header must have been checked.
absl::StatusOr<Image> DecodePng(std::string_view file);

}  // namespace covey
