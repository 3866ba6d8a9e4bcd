// One robot's frames in a recorded log, of whatever format.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <filesystem>
#include <span>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>

#include "shared/bags/bag_reader.h"
#include "shared/formats/carmen.h"

namespace covey {

struct RecordedLog {
  std::filesystem::path path;
  std::string robot;  // After its namespace in a bag, or else "robot1" and so on. No two are alike.
  std::variant<CarmenReader, BagReader> reader;
  int scans = 0;  // Played so far.
};

// A CARMEN file is one robot, and a bag one for each namespace. It tells of the choices made among a bag's topics,
// and refuses `wishes` if there is no bag for them.
absl::StatusOr<std::vector<RecordedLog>> OpenLogs(std::span<const std::filesystem::path> paths,
                                                  const TopicWishes& wishes);

// Gives each frame to `use`, until the log ends or `stop`. It shows its progress, and then warns of what it skipped.
absl::Status Play(RecordedLog& log, absl::FunctionRef<absl::Status(const SensorFrame&)> use,
                  const std::stop_token& stop);

}  // namespace covey
