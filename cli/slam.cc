#include <absl/strings/str_format.h>

#include <algorithm>
#include <iostream>
#include <memory>
#include <thread>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/replay/particle_replay.h"
#include "cli/replay/recorded_log.h"
#include "cli/replay/replay.h"
#include "cli/settings/settings.h"
#include "shared/config/terminal.h"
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
  TopicWishes topics;
};

absl::Status MapLog(RecordedLog& log, LogMapper& replay, const std::stop_token& stop) {
  COVEY_RETURN_IF_ERROR(replay.StartRobot(log.robot));
  COVEY_RETURN_IF_ERROR(Play(log, [&](const SensorFrame& frame) { return replay.Add(frame); }, stop));
  if (stop.stop_requested()) return absl::CancelledError("interrupted; the map so far is written");
  if (!replay.HasKeyframe()) return absl::InvalidArgumentError(log.path.string() + ": no scan holds a usable range");
  return absl::OkStatus();
}

Json Summarise(std::span<const RecordedLog> logs, std::span<const MapWithPaths> maps, const MappingCounts& counts) {
  int scans = 0;
  Json robots = Json::array();
  for (const RecordedLog& log : logs) {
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

std::unique_ptr<LogMapper> MapperFor(const SlamFlags& flags, const Settings& settings, size_t robots) {
  if (flags.method == "graph") return std::make_unique<Replay>(settings.agent, settings.server, flags.threads);
  if (robots > 1) PrintWarning("rbpf joins no maps, so each robot gets its own");
  return std::make_unique<ParticleReplay>(settings.agent.mapping, settings.server.mapping, flags.particles);
}

absl::Status Slam(const SlamFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.config));
  COVEY_ASSIGN_OR_RETURN(std::vector<RecordedLog> logs, OpenLogs(flags.logs, flags.topics));
  COVEY_RETURN_IF_ERROR(MakeFolder(flags.out));

  const StopSignal stop;
  const std::unique_ptr<LogMapper> replay = MapperFor(flags, settings, logs.size());
  absl::Status played;
  for (size_t log = 0; log < logs.size() && played.ok(); ++log) played = MapLog(logs[log], *replay, stop.token());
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
  command.Add("log", "LOG", flags->logs, "ROS 2 bags, or CARMEN logs. Several are several robots.").Required();
  command.Add("--out", "DIR", flags->out, "Where to write the map and the trajectories.").Required();
  command
      .Add("--method", "NAME", flags->method, "graph, the default, optimises a pose graph; rbpf is a particle filter.")
      .OneOf({"graph", "rbpf"});
  command.Add("--particles", "N", flags->particles, "For rbpf. Default: 150.").Range(1, 10000);
  command.Add("--threads", "N", flags->threads, "How many cores to use; all by default. The result is the same.")
      .Range(1, 1024);
  AddTopicFlags(command, flags->topics);
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Slam(*flags); });
}

}  // namespace covey
