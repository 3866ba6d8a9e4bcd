// The two kinds of compression that bags use.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace covey {

enum class Codec : uint8_t { kZstd, kLz4 };

inline bool IsZstd(std::string_view bytes) { return bytes.starts_with("\x28\xB5\x2F\xFD"); }

// Refuses a file of `stored_bytes` that has given `bytes` so far, if that is beyond reason.
absl::Status CheckExpansion(uint64_t bytes, uint64_t stored_bytes);

class Decompressor {
 public:
  explicit Decompressor(Codec codec);

  // Appends what the next `input` holds, which may end anywhere. What came before any damage is kept. The error is
  // OutOfRange if `output` would pass `max_bytes`.
  absl::Status Append(std::string_view input, size_t max_bytes, std::string& output);

 private:
  // Moves `input` on, and returns how much of `space` it filled; or -1.
  int64_t Step(std::string_view& input, char* space, size_t size);

  Codec codec_;
  std::shared_ptr<void> context_;
};

}  // namespace covey
