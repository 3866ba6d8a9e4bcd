#include "cli/replay/recorded_log.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "cli/output/progress.h"
#include "shared/config/terminal.h"
#include "shared/rpc/robot_name.h"
#include "shared/status/status.h"

namespace covey {
namespace {

void NameRobots(std::vector<RecordedLog>& logs) {
  const auto is_free = [&](const std::string& name) {
    return std::ranges::count(logs, name, &RecordedLog::robot) == 0;
  };
  for (RecordedLog& log : logs) {
    const auto* const bag = std::get_if<BagReader>(&log.reader);
    if (bag == nullptr || bag->ros_namespace().empty()) continue;
    const std::string name = absl::StrReplaceAll(bag->ros_namespace().substr(1), {{"/", "."}});
    if (CheckRobotName(name).ok() && is_free(name)) log.robot = name;
  }
  for (size_t i = 0; i < logs.size(); ++i) {
    for (size_t number = i + 1; logs[i].robot.empty(); ++number) {
      if (const std::string name = absl::StrCat("robot", number); is_free(name)) logs[i].robot = name;
    }
  }
}

}  // namespace

absl::StatusOr<std::vector<RecordedLog>> OpenLogs(std::span<const std::filesystem::path> paths,
                                                  const TopicWishes& wishes) {
  std::vector<RecordedLog> logs;
  for (const std::filesystem::path& path : paths) {
    if (!IsBag(path)) {
      COVEY_ASSIGN_OR_RETURN(CarmenReader reader, CarmenReader::Open(path));
      logs.push_back({.path = path, .reader = std::move(reader)});
      continue;
    }
    COVEY_ASSIGN_OR_RETURN(std::vector<BagReader> robots, BagReader::Open(path, wishes));
    for (BagReader& reader : robots) {
      for (const std::string& note : reader.notes()) std::cerr << Printable(path.string() + ": " + note) + '\n';
      logs.push_back({.path = path, .reader = std::move(reader)});
    }
  }
  const auto is_of_bag = [](const RecordedLog& log) { return std::holds_alternative<BagReader>(log.reader); };
  if (wishes != TopicWishes{} && !logs.empty() && std::ranges::none_of(logs, is_of_bag)) {
    return absl::InvalidArgumentError(
        logs.front().path.string() +
        ": is no ROS 2 bag, so it has no topics; leave out --namespace, --scan-topic and --odom-topic");
  }
  NameRobots(logs);
  return logs;
}

absl::Status Play(RecordedLog& log, absl::FunctionRef<absl::Status(const SensorFrame&)> use,
                  const std::stop_token& stop) {
  const std::string name = Printable((log.path.has_filename() ? log.path : log.path.parent_path()).filename().string());
  const auto play = [&](auto& reader) -> absl::Status {
    Progress progress;
    while (!stop.stop_requested()) {
      COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, reader.Next());
      if (!frame) break;
      COVEY_RETURN_IF_ERROR(At(log.path.string(), use(*frame)));
      progress.Show(
          absl::StrFormat("%s: %d%%, %d scans", name, static_cast<int>(100 * reader.fraction_read()), ++log.scans));
    }
    progress.Wipe();
    for (const std::string& warning : reader.warnings()) PrintWarning(warning);
    return absl::OkStatus();
  };
  return std::visit(play, log.reader);
}

}  // namespace covey
