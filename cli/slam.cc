#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <algorithm>
#include <iostream>
#include <memory>
#include <thread>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/progress.h"
#include "cli/replay/particle_replay.h"
#include "cli/replay/replay.h"
#include "cli/settings/settings.h"
#include "shared/config/terminal.h"
#include "shared/formats/carmen.h"
#include "shared/formats/files.h"
#include "shared/process/stop_signal.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

struct SlamFlags {
  std::vector<fs::path> logs;
  fs::path out;
  std::string method = "graph";
  int threads = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
  int particles = 150;
  ConfigSources config;
};

struct Log {
  fs::path path;
  std::string robot;
  CarmenReader reader;
  int scans = 0;
};

absl::Status Play(Log& log, LogMapper& replay, const std::stop_token& stop) {
  COVEY_RETURN_IF_ERROR(replay.StartRobot(log.robot));
  const std::string name = Printable(log.path.filename().string());
  Progress progress;
  while (!stop.stop_requested()) {
    COVEY_ASSIGN_OR_RETURN(const std::optional<SensorFrame> frame, log.reader.Next());
    if (!frame) break;
    COVEY_RETURN_IF_ERROR(At(log.path.string(), replay.Add(*frame)));
    progress.Show(
        absl::StrFormat("%s: %d%%, %d scans", name, static_cast<int>(100 * log.reader.fraction_read()), ++log.scans));
  }
  progress.Wipe();
  for (const std::string& warning : log.reader.warnings()) PrintWarning(warning);
  if (stop.stop_requested()) return absl::CancelledError("interrupted; the map so far is written");
  if (!replay.HasKeyframe()) return absl::InvalidArgumentError(log.path.string() + ": no scan holds a usable range");
  return absl::OkStatus();
}

Json Summarise(std::span<const Log> logs, std::span<const MapWithPaths> maps, const MappingCounts& counts) {
  int scans = 0;
  Json robots = Json::array();
  for (const Log& log : logs) {
    const auto map =
        std::ranges::find_if(maps, [&](const MapWithPaths& one) { return one.trajectories.contains(log.robot); });
    robots.push_back({{"name", log.robot},
                      {"log", log.path.string()},
                      {"scans", log.scans},
                      {"map", map == maps.end() ? Json() : Json(map->id)}});
    scans += log.scans;
  }
  return {{"scans", scans},
          {"maps", maps.size()},
          {"keyframes", counts.keyframes},
          {"submaps", counts.submaps},
          {"loops", counts.loops_accepted},
          {"robots", robots}};
}

std::unique_ptr<LogMapper> MapperFor(const SlamFlags& flags, const Settings& settings) {
  if (flags.method == "graph") return std::make_unique<Replay>(settings.agent, settings.server, flags.threads);
  if (flags.logs.size() > 1) PrintWarning("rbpf joins no maps, so each log gets its own");
  return std::make_unique<ParticleReplay>(settings.agent.mapping, settings.server.mapping, flags.particles);
}

absl::Status Slam(const SlamFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.config));
  std::vector<Log> logs;
  for (const fs::path& path : flags.logs) {
    COVEY_ASSIGN_OR_RETURN(CarmenReader reader, CarmenReader::Open(path));
    logs.push_back({path, absl::StrCat("robot", logs.size() + 1), std::move(reader)});
  }
  COVEY_RETURN_IF_ERROR(MakeFolder(flags.out));

  const StopSignal stop;
  const std::unique_ptr<LogMapper> replay = MapperFor(flags, settings);
  absl::Status played;
  for (size_t log = 0; log < logs.size() && played.ok(); ++log) played = Play(logs[log], *replay, stop.token());
  if (!played.ok() && !absl::IsCancelled(played)) return played;

  const std::vector<MapWithPaths> maps = replay->Finish(played.ok() ? Coverage::kComplete : Coverage::kCutShort);
  const Json summary = Summarise(logs, maps, replay->counts());
  COVEY_RETURN_IF_ERROR(WriteMapFolders(flags.out, maps));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out / "summary.json", FormatJson(summary)));
  std::cout << absl::StrFormat("%d scans made %d map%s: %s\n", summary["scans"].get<int>(), maps.size(),
                               maps.size() == 1 ? "" : "s", Printable((flags.out / "map.png").string()));
  return played;
}

}  // namespace

void AddSlamCommand(Command covey) {
  const auto flags = std::make_shared<SlamFlags>();
  Command command = covey.Subcommand("slam", "Make a map from recorded logs.", "covey slam lab.clf.gz --out lab");
  command.Add("log", "LOG", flags->logs, "CARMEN logs, plain or compressed. Several are several robots.").Required();
  command.Add("--out", "DIR", flags->out, "Where to write the map and the trajectories.").Required();
  command
      .Add("--method", "NAME", flags->method, "graph, the default, optimises a pose graph; rbpf is a particle filter.")
      .OneOf({"graph", "rbpf"});
  command.Add("--particles", "N", flags->particles, "For rbpf. Default: 150.").Range(1, 10000);
  command.Add("--threads", "N", flags->threads, "How many cores to use; all by default. The result is the same.")
      .Range(1, 1024);
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Slam(*flags); });
}

}  // namespace covey
