// covey localize
#include <absl/strings/str_format.h>

#include <iostream>

#include "cli/commands.h"
#include "cli/map_file.h"
#include "cli/output/json.h"
#include "cli/output/progress.h"
#include "cli/replay/log_localizer.h"
#include "cli/settings/settings.h"
#include "server/library/library.h"
#include "shared/config/terminal.h"
#include "shared/formats/carmen.h"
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
};

absl::StatusOr<int> PlayInto(LogLocalizer& localizer, CarmenReader& reader, const std::stop_token& stop) {
  Progress progress;
  int scans = 0;
  while (!stop.stop_requested()) {
    COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, reader.Next());
    if (!frame) break;
    localizer.Add(*frame);
    progress.Show(absl::StrFormat("%d%%, %d scans", static_cast<int>(100 * reader.fraction_read()), ++scans));
  }
  progress.Wipe();
  for (const std::string& warning : reader.warnings()) PrintWarning(warning);
  return scans;
}

absl::Status Localize(const LocalizeFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.config));
  COVEY_ASSIGN_OR_RETURN(const FloorPlan plan, ReadFloorPlan(flags.map));
  COVEY_RETURN_IF_ERROR(At(flags.map.string(), CheckHasFloor(plan)));
  COVEY_ASSIGN_OR_RETURN(CarmenReader reader, CarmenReader::Open(flags.log));
  COVEY_RETURN_IF_ERROR(MakeFolder(flags.out));

  const StopSignal stop;
  LogLocalizer localizer(settings.agent, plan, flags.start);
  COVEY_ASSIGN_OR_RETURN(const int scans, PlayInto(localizer, reader, stop.token()));
  const LogLocalizer::Summary& summary = localizer.summary();
  Trajectories paths;
  if (summary.found_s) paths["robot1"] = localizer.Path();
  COVEY_RETURN_IF_ERROR(WriteTrajectories(flags.out / "trajectories", paths));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out / "path.png", DrawMapPng(InMapFrame(plan), paths)));
  const Json json = {{"scans", scans},
                     {"localized_s", summary.found_s ? Json(Rounded(*summary.found_s, 1)) : Json()},
                     {"moving_s", Rounded(summary.moving_s, 1)},
                     {"unsure_scans", summary.unsure_frames},
                     {"times_lost", summary.times_lost}};
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out / "summary.json", FormatJson(json)));
  if (stop.token().stop_requested()) return absl::CancelledError("interrupted; the path so far is written");
  if (!summary.found_s) {
    return absl::AbortedError("no single place in " + flags.map.string() +
                              " fits the log; check the map, or give --start");
  }
  std::cout << absl::StrFormat("found itself after %.1f s, and was sure at %d of %d scans: %s\n", *summary.found_s,
                               scans - summary.unsure_frames, scans, Printable((flags.out / "path.png").string()));
  return absl::OkStatus();
}

}  // namespace

void AddLocalizeCommand(Command covey) {
  const auto flags = std::make_shared<LocalizeFlags>();
  Command command = covey.Subcommand("localize", "Find a recorded log's path in a saved map.",
                                     "covey localize today.clf --map lab/map.yaml --out today");
  command.Add("log", "LOG", flags->log, "A CARMEN log, plain or compressed.").Required();
  command.Add("--map", "MAP.yaml", flags->map, "A map_server map.").Required();
  command.Add("--start", "X,Y,YAW", flags->start, "Roughly where the log begins. Default: search the whole map.");
  command.Add("--out", "DIR", flags->out, "Where to write the trajectory and a picture of it.").Required();
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Localize(*flags); });
}

}  // namespace covey
