// Reading a binary file by offset, and the numbers in it.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace covey {

// Copies share the file.
class BinaryFile {
 public:
  static absl::StatusOr<BinaryFile> Open(const std::filesystem::path& path);

  // Fewer bytes at the end of the file, or where the disk fails.
  std::string Read(uint64_t offset, uint64_t bytes) const;

  uint64_t size() const { return size_; }
  const std::filesystem::path& path() const { return path_; }

 private:
  BinaryFile() = default;

  std::filesystem::path path_;
  std::shared_ptr<const int> descriptor_;
  uint64_t size_ = 0;
};

// Takes values from the front of some bytes. Past their end it gives zeros, and is `overrun`.
class ByteCursor {
 public:
  explicit ByteCursor(std::string_view bytes) : rest_(bytes) {}

  // As many as there are.
  std::string_view Take(uint64_t bytes) {
    overrun_ |= bytes > rest_.size();
    const std::string_view taken = rest_.substr(0, bytes);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  uint64_t BigEndian(size_t bytes) {
    uint64_t number = 0;
    for (const uint8_t byte : Take(bytes)) number = number << 8 | byte;
    return number;
  }
  uint64_t LittleEndian(size_t bytes) {
    uint64_t number = 0;
    const std::string_view taken = Take(bytes);
    for (size_t i = taken.size(); i-- > 0;) number = number << 8 | static_cast<uint8_t>(taken[i]);
    return number;
  }

  std::string_view rest() const { return rest_; }
  bool overrun() const { return overrun_; }

 private:
  std::string_view rest_;
  bool overrun_ = false;
};

}  // namespace covey
