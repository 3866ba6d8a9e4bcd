#include <absl/strings/str_format.h>

#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/simulation/in_process.h"
#include "cli/simulation/processes.h"
#include "cli/simulation/run_folder.h"
#include "cli/strategy_flag.h"
#include "shared/config/profile_file.h"
#include "shared/config/terminal.h"
#include "shared/messages/names.h"
#include "shared/process/stop_signal.h"
#include "sim/placement.h"

namespace covey {
namespace {

constexpr int kMaxRobots = 64;

struct SimulateFlags {
  std::string world = "office";
  std::string profile = "turtlebot";
  int robots = 1;
  std::vector<Pose2> starts;
  bool unknown_starts = false;
  Pose2 start_error;
  uint64_t seed = 1;
  ExploreSpec mission;
  bool in_process = false;
  ConfigSources config;
  std::filesystem::path out;
};

// Reads and checks all the input, so that a mistake is reported before anything is started or written.
absl::StatusOr<SimulationPlan> MakePlan(const SimulateFlags& flags) {
  SimulationPlan plan{.starts = flags.starts,
                      .unknown_starts = flags.unknown_starts,
                      .start_from_hint = flags.start_error,
                      .mission = flags.mission,
                      .seed = flags.seed,
                      .world_source = flags.world,
                      .profile_source = flags.profile,
                      .settings_sources = flags.config};
  COVEY_ASSIGN_OR_RETURN(plan.settings, LoadSettings(flags.config));
  COVEY_ASSIGN_OR_RETURN(plan.profile, LoadRobotProfile(flags.profile));
  COVEY_ASSIGN_OR_RETURN(plan.world, LoadWorld(flags.world));
  if (plan.starts.size() > kMaxRobots) {
    return absl::InvalidArgumentError(absl::StrFormat("--start is given more than %d times", kMaxRobots));
  }
  if (plan.starts.empty()) {
    COVEY_ASSIGN_OR_RETURN(plan.starts, PlaceRobots(plan.world, plan.profile, flags.robots));
  }
  COVEY_RETURN_IF_ERROR(Simulator::Create(plan.world, plan.Robots(), plan.settings.sim, plan.seed).status());
  for (const std::string& warning : plan.world.warnings) PrintWarning(warning);
  return plan;
}

absl::Status Report(const SimulationOutcome& outcome, const std::filesystem::path& out) {
  const Verdict verdict = VerdictOf(outcome);
  std::cout << absl::StrFormat(
      "%s: %s\n%.0f m² explored in %.0f simulated seconds, with %d %s\nThe map is %s\n", NameOf(verdict.state),
      Printable(verdict.reason), verdict.explored_m2, outcome.sim_time_s, outcome.collisions,
      outcome.collisions == 1 ? "collision" : "collisions", Printable((out / "map.png").string()));
  if (verdict.state == MissionState::kComplete) return absl::OkStatus();
  return absl::AbortedError("the mission did not complete: " + verdict.reason);
}

absl::Status Simulate(const SimulateFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(SimulationPlan plan, MakePlan(flags));
  const StopSignal stop;
  COVEY_ASSIGN_OR_RETURN(plan.database, BeginRunFolder(flags.out, plan));
  const auto simulate = flags.in_process ? SimulateInProcess : SimulateWithProcesses;
  COVEY_ASSIGN_OR_RETURN(const SimulationOutcome outcome, simulate(plan, stop.token()));
  COVEY_RETURN_IF_ERROR(WriteRunFolder(flags.out, plan, outcome));
  return Report(outcome, flags.out);
}

}  // namespace

void AddSimulateCommand(Command covey) {
  const auto flags = std::make_shared<SimulateFlags>();
  Command command = covey.Subcommand("simulate", "Explore a simulated world, and write the map.",
                                     "covey simulate --world floor.yaml --robots 3 --out run");
  command.Add("--out", "DIR", flags->out, "Where the map, the trajectories and the summary go.").Required();
  command.Add("--world", "WORLD.yaml", flags->world, "A world or a map_server map. Default: the built-in office.");
  const Flag robots = command.Add("--robots", "N", flags->robots, "How many, placed near one another. Default: 1.")
                          .Range(1, kMaxRobots);
  command.Add("--start", "X,Y,YAW", flags->starts, "Where a robot starts; once for each.").Excludes(robots);
  const Flag unknown =
      command.AddSwitch("--unknown-starts", flags->unknown_starts, "Tell only the first robot where it starts.");
  command.Add("--start-error", "X,Y,YAW", flags->start_error, "Tell the other robots starts that are this far out.")
      .Excludes(unknown);
  command.Add("--robot", "PROFILE", flags->profile, "A profile's file, or a built-in name. Default: turtlebot.");
  command.Add("--seed", "N", flags->seed, "For the noise and the search. Default: 1.");
  AddStrategyFlag(command, flags->mission.strategy);
  command
      .Add("--max-time", "SECONDS", flags->mission.time_limit_s,
           "Simulated time after which to stop and write the map.")
      .Range(Simulator::kStepS, 1e7);
  command.AddSwitch("--in-process", flags->in_process, "Run in one process, with the same result for the same seed.");
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Simulate(*flags); });
}

}  // namespace covey
