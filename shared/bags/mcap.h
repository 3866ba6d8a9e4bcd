// What the reader and the writer of MCAP files share. A file is records between two magics; a record is a code, a
// length of eight bytes and a body; and numbers are little-endian.
#pragma once

#include <zlib.h>

#include <cstdint>
#include <string_view>

namespace covey {

inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
inline constexpr size_t kMcapRecordHeadBytes = 9;

enum class McapRecord : uint8_t {
  kNone = 0,
  kHeader = 1,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kMessageIndex = 7,
  kChunkIndex = 8,
  kStatistics = 11,
  kDataEnd = 15,
};

inline uint32_t Crc32(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace covey
