// Turning the bytes of a text file into one form: UTF-8, with \n at the end of each line.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace covey {

class TextDecoder {
 public:
  // Appends the text of the file's next `bytes`, which may begin or end in the middle of a character.
  void Append(std::string_view bytes, std::string& text);

 private:
  enum class Encoding : uint8_t { kUndecided, kUtf8, kUtf16Little, kUtf16Big };

  void AppendUtf16(std::string_view bytes, std::string& text);
  void UnifyLineEndings(std::string& text, size_t from);

  Encoding encoding_ = Encoding::kUndecided;
  int odd_byte_ = -1;
  char32_t high_surrogate_ = 0;
  bool after_carriage_return_ = false;
};

}  // namespace covey
