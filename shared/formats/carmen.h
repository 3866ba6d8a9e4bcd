// CARMEN logs: FLASER and ROBOTLASER1 lines, as sensor frames.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "shared/formats/log_clock.h"
#include "shared/formats/text_reader.h"
#include "shared/messages/robot.h"

namespace covey {

class CarmenReader {
 public:
  static absl::StatusOr<CarmenReader> Open(const std::filesystem::path& path);

  // The next scan with the robot's odometry, or nothing at the end. `stamp_s` is the log's ipc_timestamp; `time_s`
  // starts at zero and always increases. A beam with no return is +Inf. The velocity is zero unless the log has one.
  // A malformed line is an error, unless it is the last, cut off; so is a file with no scan.
  absl::StatusOr<std::optional<SensorFrame>> Next();

  // What was skipped so far, each with its place.
  const std::vector<std::string>& warnings() const { return warnings_; }
  double fraction_read() const { return text_.fraction_read(); }

 private:
  CarmenReader(TextReader text, std::filesystem::path path) : text_(std::move(text)), path_(std::move(path)) {}

  // Moves to the next line that is neither blank nor a comment.
  absl::StatusOr<bool> NextLine();
  absl::StatusOr<std::optional<SensorFrame>> ParseLine();

  TextReader text_;
  std::filesystem::path path_;
  std::vector<std::string_view> words_;
  std::vector<std::string> warnings_;
  std::string first_unknown_line_;  // Its place and first word, in case the file turns out to be no log.
  std::string scan_message_;        // The kind of the first scan. Some logs hold each scan in both forms.
  size_t scans_ = 0;
  bool ended_ = false;
  LogClock clock_;
};

}  // namespace covey
