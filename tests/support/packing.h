// Compressed files, as the usual tools write them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace covey {

enum class Packing : uint8_t { kGzip, kBzip2, kXz };

std::string Packed(std::string_view text, Packing packing);

}  // namespace covey
