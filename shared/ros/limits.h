// The most that a ROS 2 message or a bag may hold. Each is far above real use.
#pragma once

#include <cstddef>
#include <cstdint>

namespace covey {

inline constexpr size_t kMaxRosMessageBytes = 64 << 20;
inline constexpr size_t kMaxRosStringBytes = 1024;
inline constexpr size_t kMaxRosFrames = 4096;  // In a tree of transforms, or in one message.
inline constexpr size_t kMaxRosTopics = 16384;

inline constexpr size_t kMaxBagChunkBytes = 512 << 20;  // Stored, or decompressed.
// A bag may decompress to any number of times its size up to the first of these, and so many times beyond it.
inline constexpr uint64_t kFreeBagExpansionBytes = 64 << 20;
inline constexpr uint64_t kMaxBagExpansion = 4096;

}  // namespace covey
