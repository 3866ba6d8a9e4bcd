#include "shared/ros/cdr.h"

#include <absl/strings/str_cat.h>

namespace covey {
namespace {

constexpr size_t kCdrHeaderBytes = 4;

// A number lies at a multiple of its size, counted from the end of the header.
size_t Aligned(size_t offset, size_t size) { return (offset + size - 1) / size * size; }

}  // namespace

CdrReader::CdrReader(std::string_view bytes) {
  if (bytes.size() > kMaxRosMessageBytes) {
    Refuse(absl::StrCat("is over the limit of ", kMaxRosMessageBytes >> 20, " MiB"));
  } else if (bytes.size() < kCdrHeaderBytes || bytes[0] != 0 || (bytes[1] != 0 && bytes[1] != 1)) {
    Refuse("is not in plain CDR");
  } else {
    is_big_endian_ = bytes[1] == 0;
    body_ = bytes.substr(kCdrHeaderBytes);
  }
}

void CdrReader::Read(bool& value) {
  uint8_t byte = 0;
  Read(byte);
  value = byte != 0;
}

void CdrReader::Read(std::string& text) {
  text.resize(ReadCount(1, kMaxRosStringBytes));
  ReadNumbers(text.data(), 1, text.size());
  text.resize(std::strlen(text.c_str()));
}

void CdrReader::ReadNumbers(void* numbers, size_t size, size_t count) {
  if (count == 0 || !status_.ok()) return;
  const size_t start = Aligned(at_, size);
  if (start + size * count > body_.size()) return Refuse(absl::StrCat("ends within ", field_));
  auto* const bytes = static_cast<char*>(numbers);
  std::memcpy(bytes, body_.data() + start, size * count);
  for (size_t i = 0; is_big_endian_ && i < count; ++i) std::reverse(bytes + i * size, bytes + (i + 1) * size);
  at_ = start + size * count;
}

size_t CdrReader::ReadCount(size_t least_bytes, size_t limit) {
  uint32_t count = 0;
  Read(count);
  if (count > (body_.size() - at_) / least_bytes) Refuse(absl::StrCat("ends within ", field_));
  if (count > limit) Refuse(absl::StrCat("has ", count, " items in ", field_, ", over the limit of ", limit));
  return status_.ok() ? count : 0;
}

void CdrReader::Refuse(const std::string& cause) { status_.Update(absl::InvalidArgumentError("the message " + cause)); }

void CdrWriter::Write(const std::string& text) {
  Write(static_cast<uint32_t>(text.size() + 1));
  WriteNumbers(text.c_str(), 1, text.size() + 1);
}

void CdrWriter::WriteNumbers(const void* numbers, size_t size, size_t count) {
  if (count == 0) return;
  bytes_.resize(kCdrHeaderBytes + Aligned(bytes_.size() - kCdrHeaderBytes, size));
  bytes_.append(static_cast<const char*>(numbers), size * count);
}

}  // namespace covey
