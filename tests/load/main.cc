// covey-load: records what agents send, and replays it as a large fleet, so that a server is measured apart from them.
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "shared/config/command_line.h"
#include "shared/config/profile_file.h"
#include "shared/process/stop_signal.h"
#include "shared/status/status.h"
#include "tests/load/fleet_replay.h"
#include "tests/load/recorder.h"

namespace covey {
namespace {

constexpr double kDayS = 86400;

struct RecordFlags {
  std::string world;
  std::string profile = "turtlebot";
  std::vector<Pose2> starts;
  double seconds = 600;
  uint64_t seed = 1;
  std::filesystem::path file;
};

struct ReplayFlags {
  std::filesystem::path file;
  Address server;
  FleetReplayOptions options;
};

absl::Status Record(const RecordFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const World block, LoadWorld(flags.world));
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile(flags.profile));
  COVEY_ASSIGN_OR_RETURN(const Recording recording,
                         RecordBlock(block, profile, flags.starts, flags.seconds, flags.seed));
  return SaveRecording(recording, flags.file);
}

absl::Status Replay(const ReplayFlags& flags) {
  const StopSignal stop;
  COVEY_ASSIGN_OR_RETURN(const Recording recording, LoadRecording(flags.file));
  COVEY_ASSIGN_OR_RETURN(const FleetMeasures measures,
                         ReplayFleet(recording, flags.server, flags.options, stop.token()));
  std::cout << Summarize(measures) << '\n';
  return absl::OkStatus();
}

void DeclareRecord(Command root, RecordFlags& flags) {
  Command command = root.Subcommand("record", "Record what simulated robots send while they explore one block.",
                                    "covey-load record --world block.yaml --start=19,18,0 --out block.traffic");
  command.Add("--world", "WORLD.yaml", flags.world, "The block. Doors in its edges lead to its copies.").Required();
  command.Add("--start", "X,Y,YAW", flags.starts, "Where a robot starts; once for each robot.").Required();
  command.Add("--robot", "PROFILE", flags.profile, "Default turtlebot.");
  command.Add("--seconds", "SECONDS", flags.seconds, "The most to record. Default 600.").Range(1, kDayS);
  command.Add("--seed", "N", flags.seed, "Default 1.");
  command.Add("--out", "FILE", flags.file, "Where the recording goes.").Required();
  command.OnRun([&flags] { return Record(flags); });
}

void DeclareReplay(Command root, ReplayFlags& flags) {
  Command command = root.Subcommand("replay", "Send a recording from many blocks at once, and print measures as JSON.",
                                    "covey-load replay block.traffic --server 127.0.0.1:7400 --robots 64");
  FleetReplayOptions& options = flags.options;
  command.Add("recording", "FILE", flags.file, "From `covey-load record`.").Required();
  command.Add("--server", "HOST:PORT", flags.server, "A covey-server on a new database.").Required();
  command.Add("--robots", "N", options.robots, "Default 64.").Range(1, 1024);
  command.Add("--seconds", "SECONDS", options.seconds, "End after this long.").Range(1, kDayS);
  command.Add("--floor", "M2", options.floor_m2, "End once this much floor is mapped.").Range(1, 1e9);
  command.Add("--stagger", "SECONDS", options.stagger_s, "Blocks begin within this time. Default 8.").Range(0, 600);
  command.OnRun([&flags] { return Replay(flags); });
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::RecordFlags record;
  covey::ReplayFlags replay;
  covey::CommandLine line("covey-load", "Loads a covey-server with recorded agents' traffic.",
                          "covey-load replay block.traffic --server 127.0.0.1:7400 --robots 64");
  covey::DeclareRecord(line.root(), record);
  covey::DeclareReplay(line.root(), replay);
  return line.Run(argc, argv);
}
