// ROS 2's messages as bytes: OMG's Common Data Representation, version 1, after a header of four bytes.
#pragma once

#include <absl/status/statusor.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "shared/ros/limits.h"

namespace covey {

static_assert(std::endian::native == std::endian::little);

// Reads fields in turn, and keeps the first error.
class CdrReader {
 public:
  explicit CdrReader(std::string_view bytes);

  template <typename T>
  void operator()(const char* name, T& value) {
    if (!status_.ok()) return;
    field_ = name;
    Read(value);
  }

  const absl::Status& status() const { return status_; }

 private:
  void Read(bool& value);
  void Read(std::string& text);
  template <typename T>
  void Read(T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      ReadNumbers(&value, sizeof(T), 1);
    } else {
      T::Fields(value, *this);
    }
  }
  template <typename T, size_t N>
  void Read(std::array<T, N>& values) {
    ReadNumbers(values.data(), sizeof(T), N);
  }
  template <typename T>
  void Read(std::vector<T>& values) {
    if constexpr (std::is_arithmetic_v<T>) {
      values.resize(ReadCount(sizeof(T), kMaxRosMessageBytes));
      ReadNumbers(values.data(), sizeof(T), values.size());
    } else {
      values.resize(ReadCount(1, kMaxRosFrames));
      for (T& value : values) Read(value);
    }
  }

  void ReadNumbers(void* numbers, size_t size, size_t count);
  // Zero if so many items of `least_bytes` cannot follow.
  size_t ReadCount(size_t least_bytes, size_t limit);
  void Refuse(const std::string& cause);

  std::string_view body_;
  size_t at_ = 0;
  bool is_big_endian_ = false;
  const char* field_ = "its header";
  absl::Status status_;
};

class CdrWriter {
 public:
  template <typename T>
  void operator()(const char* /*name*/, const T& value) {
    Write(value);
  }

  std::string Take() { return std::move(bytes_); }

 private:
  void Write(const std::string& text);
  template <typename T>
  void Write(const T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      WriteNumbers(&value, sizeof(T), 1);
    } else {
      T::Fields(value, *this);
    }
  }
  template <typename T, size_t N>
  void Write(const std::array<T, N>& values) {
    WriteNumbers(values.data(), sizeof(T), N);
  }
  template <typename T>
  void Write(const std::vector<T>& values) {
    Write(static_cast<uint32_t>(values.size()));
    if constexpr (std::is_arithmetic_v<T>) {
      WriteNumbers(values.data(), sizeof(T), values.size());
    } else {
      for (const T& value : values) Write(value);
    }
  }

  void WriteNumbers(const void* numbers, size_t size, size_t count);

  std::string bytes_{"\0\1\0\0", 4};  // Plain, and little-endian.
};

// Bytes after the last field are ignored, since senders pad.
template <typename Message>
absl::StatusOr<Message> FromCdr(std::string_view bytes) {
  Message message;
  CdrReader reader(bytes);
  Message::Fields(message, reader);
  if (!reader.status().ok()) return reader.status();
  return message;
}

template <typename Message>
std::string ToCdr(const Message& message) {
  CdrWriter writer;
  Message::Fields(message, writer);
  return writer.Take();
}

}  // namespace covey
