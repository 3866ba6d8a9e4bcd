// Reads the lines of text with which a binary file begins.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace covey {

class LineCursor {
 public:
  // `bytes` must outlive it. `name` is for errors.
  LineCursor(std::string_view bytes, std::string name);

  // Moves to the next line that is neither blank nor a comment, if there is one.
  bool Next();

  const std::vector<std::string_view>& words() const { return words_; }
  // All that follows the line.
  std::string_view rest() const { return rest_; }
  // "name:line: what".
  absl::Status Error(const std::string& what) const;

 private:
  std::string_view rest_;
  std::string name_;
  int line_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace covey
