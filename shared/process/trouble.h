// Telling of a lasting fault once, however often it is met.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <utility>

namespace covey {

// Follows something that is tried again and again. Not thread-safe.
class Trouble {
 public:
  // `recovery` is what to say when it works again.
  explicit Trouble(std::string recovery) : recovery_(std::move(recovery)) {}

  // Writes a line on standard error if `outcome` differs from the last.
  void Note(const absl::Status& outcome);

 private:
  std::string recovery_;
  absl::Status last_;
};

}  // namespace covey
