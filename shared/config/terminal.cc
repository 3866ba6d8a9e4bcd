#include "shared/config/terminal.h"

#include <absl/strings/str_format.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <iostream>

namespace covey {
namespace {

bool IsHarmless(char32_t character) {
  const auto within = [character](char32_t first, char32_t last) { return character >= first && character <= last; };
  const bool is_control = character < 0x20 || within(0x7F, 0x9F);
  const bool moves_text = within(0x200E, 0x200F) || within(0x2028, 0x202E) || within(0x2066, 0x2069);
  return !is_control && !moves_text && !within(0xD800, 0xDFFF) && character <= 0x10FFFF;
}

// The bytes in the first character of `text`, or zero unless it is valid UTF-8 and harmless.
size_t HarmlessLength(std::string_view text) {
  static constexpr std::array<char32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const auto first = static_cast<uint8_t>(text.front());
  const size_t length = std::countl_one(first);
  if (length == 0) return IsHarmless(first) ? 1 : 0;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  char32_t character = first & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    character = character << 6 | (byte & 0x3F);
  }
  return character >= kLeastOfLength[length] && IsHarmless(character) ? length : 0;
}

}  // namespace

std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const size_t length = HarmlessLength(text);
    printable += text.substr(0, length);
    if (length == 0) absl::StrAppendFormat(&printable, "\\x%02X", static_cast<uint8_t>(text.front()));
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return printable;
}

void PrintWarning(std::string_view message) {
  std::cerr << Printable(program_invocation_short_name) + ": warning: " + Printable(message) + "\n";
}

}  // namespace covey
