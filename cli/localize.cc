#include <absl/strings/str_format.h>

#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/map_file.h"
#include "cli/output/json.h"
#include "cli/replay/log_localizer.h"
#include "cli/replay/recorded_log.h"
#include "cli/settings/settings.h"
#include "server/library/library.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/formats/map_folder.h"
#include "shared/formats/map_picture.h"
#include "shared/process/stop_signal.h"

namespace covey {
namespace {

struct LocalizeFlags {
  std::filesystem::path log;
  std::filesystem::path map;
  std::optional<Pose2> start;
  std::filesystem::path out;
  ConfigSources config;
  TopicWishes topics;
};

struct Localized {
  std::string robot;
  int scans = 0;
  LogLocalizer::Summary summary;
};

Json JsonOf(const Localized& one) {
  const LogLocalizer::Summary& summary = one.summary;
  return {{"scans", one.scans},
          {"localized_s", summary.found_s ? Json(Rounded(*summary.found_s, 1)) : Json()},
          {"moving_s", Rounded(summary.moving_s, 1)},
          {"unsure_scans", summary.unsure_frames},
          {"times_lost", summary.times_lost}};
}

// The first robot's figures, and then each one's.
Json Summarise(std::span<const Localized> robots) {
  Json json = JsonOf(robots.front());
  for (const Localized& one : robots) json["robots"].emplace_back(JsonOf(one))["name"] = one.robot;
  return json;
}

absl::Status Conclude(const LocalizeFlags& flags, std::span<const Localized> robots) {
  absl::Status status;
  for (const auto& [robot, scans, summary] : robots) {
    const std::string who = robots.size() > 1 ? robot + " " : "";
    if (!summary.found_s) {
      status.Update(absl::AbortedError(absl::StrFormat(
          "no single place in %s fits the %slog; check the map, or give --start", flags.map.string(), who)));
      continue;
    }
    std::cout << absl::StrFormat("%sfound itself after %.1f s, and was sure at %d of %d scans: %s\n", who,
                                 *summary.found_s, scans - summary.unsure_frames, scans,
                                 Printable((flags.out / "path.png").string()));
  }
  return status;
}

absl::Status Localize(const LocalizeFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.config));
  COVEY_ASSIGN_OR_RETURN(const FloorPlan plan, ReadFloorPlan(flags.map));
  COVEY_RETURN_IF_ERROR(At(flags.map.string(), CheckHasFloor(plan)));
  COVEY_ASSIGN_OR_RETURN(std::vector<RecordedLog> logs, OpenLogs({&flags.log, 1}, flags.topics));
  if (flags.start && logs.size() > 1) {
    return absl::InvalidArgumentError(flags.log.string() +
                                      ": has several robots; say whose --start it is with --namespace");
  }
  COVEY_RETURN_IF_ERROR(MakeFolder(flags.out));

  const StopSignal stop;
  Trajectories paths;
  std::vector<Localized> robots;
  for (RecordedLog& log : logs) {
    LogLocalizer localizer(settings.agent, plan, flags.start);
    const auto add = [&](const SensorFrame& frame) {
      localizer.Add(frame);
      return absl::OkStatus();
    };
    COVEY_RETURN_IF_ERROR(Play(log, add, stop.token()));
    robots.push_back({log.robot, log.scans, localizer.summary()});
    if (localizer.summary().found_s) paths[log.robot] = localizer.Path();
  }
  COVEY_RETURN_IF_ERROR(WriteTrajectories(flags.out / "trajectories", paths));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out / "path.png", DrawMapPng(InMapFrame(plan), paths)));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out / "summary.json", FormatJson(Summarise(robots))));
  if (stop.token().stop_requested()) return absl::CancelledError("interrupted; the path so far is written");
  return Conclude(flags, robots);
}

}  // namespace

void AddLocalizeCommand(Command covey) {
  const auto flags = std::make_shared<LocalizeFlags>();
  Command command = covey.Subcommand("localize", "Find a recorded log's path in a saved map.",
                                     "covey localize today.clf --map lab/map.yaml --out today");
  command.Add("log", "LOG", flags->log, "A ROS 2 bag, or a CARMEN log.").Required();
  command.Add("--map", "MAP.yaml", flags->map, "A map_server map.").Required();
  command.Add("--start", "X,Y,YAW", flags->start, "Roughly where the log begins. Default: search the whole map.");
  command.Add("--out", "DIR", flags->out, "Where to write the trajectory and a picture of it.").Required();
  AddTopicFlags(command, flags->topics);
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Localize(*flags); });
}

}  // namespace covey
