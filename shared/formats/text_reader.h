// The one way that covey reads text. A file may be plain or compressed (gzip, bzip2, xz), in UTF-8 or UTF-16, with or
// without a byte-order mark, and with any of the three line endings. It is streamed, never loaded whole.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace covey {

class TextReader {
 public:
  static absl::StatusOr<TextReader> Open(const std::filesystem::path& path);

  TextReader(TextReader&&) noexcept;
  TextReader& operator=(TextReader&&) noexcept;
  ~TextReader();

  // Moves to the next line, and returns false if there is none. The error for a compressed file that ends early or is
  // damaged is DataLoss, and comes after the lines that could be read.
  absl::StatusOr<bool> Next();

  // In UTF-8, without its ending, with plain spaces for no-break ones, and valid until `Next`.
  std::string_view line() const;
  // Whether the file stops in this line, with no line ending.
  bool line_is_unfinished() const;
  // "file:line", for a message.
  std::string Place() const;
  // An InvalidArgument error at this line.
  absl::Status Error(std::string_view cause) const;
  // From 0 to 1; always 0 for a pipe.
  double fraction_read() const;

 private:
  struct State;
  explicit TextReader(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

// Calls `use` with each line, and puts the line's place before any error that it returns.
absl::Status ReadLines(const std::filesystem::path& path, const std::function<absl::Status(std::string_view)>& use);

// Calls `use` with each row of a table of finite numbers, skipping blank lines and # comments. `columns` names them,
// with spaces between; one whose name begins with "time" may hold greater numbers than the rest.
absl::Status ReadNumberRows(const std::filesystem::path& path, std::string_view columns,
                            const std::function<absl::Status(std::span<const double>)>& use);

}  // namespace covey
