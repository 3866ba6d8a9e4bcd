#include "shared/formats/text_decoder.h"

#include <utility>

namespace covey {
namespace {

void AppendUtf8(char32_t code, std::string& text) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80 >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

}  // namespace

void TextDecoder::Append(std::string_view bytes, std::string& text) {
  if (encoding_ == Encoding::kUndecided) {
    // With no byte-order mark, UTF-16 shows itself by the zero half of its first letter.
    const bool half_zero = bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0);
    encoding_ = bytes.starts_with("\xFF\xFE") || (half_zero && bytes[1] == 0) ? Encoding::kUtf16Little
                : bytes.starts_with("\xFE\xFF") || half_zero                  ? Encoding::kUtf16Big
                                                                              : Encoding::kUtf8;
  }
  const size_t from = text.size();
  if (encoding_ == Encoding::kUtf8) {
    text += bytes;
  } else {
    AppendUtf16(bytes, text);
  }
  UnifyLineEndings(text, from);
}

void TextDecoder::AppendUtf16(std::string_view bytes, std::string& text) {
  for (const uint8_t byte : bytes) {
    if (odd_byte_ < 0) {
      odd_byte_ = byte;
      continue;
    }
    const int first = std::exchange(odd_byte_, -1);
    const char32_t unit = encoding_ == Encoding::kUtf16Little ? first | byte << 8 : first << 8 | byte;
    const char32_t high = std::exchange(high_surrogate_, 0);
    if (unit >= 0xD800 && unit < 0xDC00) {
      high_surrogate_ = unit;
    } else if (unit >= 0xDC00 && unit < 0xE000) {
      AppendUtf8(high == 0 ? U'\uFFFD' : 0x10000 + ((high - 0xD800) << 10) + (unit - 0xDC00), text);
    } else {
      AppendUtf8(unit, text);
    }
  }
}

void TextDecoder::UnifyLineEndings(std::string& text, size_t from) {
  if (!after_carriage_return_ && text.find('\r', from) == std::string::npos) return;
  size_t kept = from;
  for (size_t i = from; i < text.size(); ++i) {
    const char c = text[i];
    if (c != '\n' || !after_carriage_return_) text[kept++] = c == '\r' ? '\n' : c;
    after_carriage_return_ = c == '\r';
  }
  text.resize(kept);
}

}  // namespace covey
