// The most that a file may hold. Each is far above real use, and is there so that a damaged or hostile file is refused
// before it has taken the machine's memory or time.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace covey {

inline constexpr auto kPipePatience = std::chrono::seconds(3);  // For a writer to open a named pipe.

inline constexpr size_t kMaxLineBytes = 4 << 20;
inline constexpr int64_t kMaxTextBytes = int64_t{16} << 30;  // Once decompressed.
// Text may be any number of times the size of its file up to the first of these, and so many times beyond it.
inline constexpr int64_t kFreeExpansionBytes = 32 << 20;
inline constexpr int kMaxExpansion = 500;

inline constexpr size_t kMaxYamlBytes = 4 << 20;
inline constexpr size_t kMaxExpandedYamlBytes = 64 << 20;  // This and the next are with aliases written out.
inline constexpr int kMaxYamlValues = 500'000;
inline constexpr int kMaxYamlDepth = 16;

inline constexpr size_t kMaxImageBytes = 1 << 30;
inline constexpr int kMaxJpegScans = 256;  // Each is a pass over the whole picture. A progressive file has about ten.
inline constexpr double kMaxMapSideM = 1e5;

inline constexpr int kMaxLogBeams = 100'000;
inline constexpr size_t kMaxGraphItems = 5'000'000;  // Of vertices, and of edges.
inline constexpr size_t kMaxTableRows = 20'000'000;  // Of a trajectory, or of relations.
inline constexpr double kMaxTableTime = 1e19;        // Some tools stamp in nanoseconds.
inline constexpr double kMaxTableValue = 1e9;

}  // namespace covey
