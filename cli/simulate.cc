#include <absl/strings/str_format.h>

#include <iostream>
#include <memory>
#include <optional>
#include <set>

#include "cli/commands.h"
#include "cli/map_file.h"
#include "cli/output/mission_report.h"
#include "cli/simulation/in_process.h"
#include "cli/simulation/processes.h"
#include "cli/simulation/run_folder.h"
#include "cli/strategy_flag.h"
#include "cli/task_flags.h"
#include "server/library/library.h"
#include "server/missions/mission_queue.h"
#include "shared/config/fleet_profiles.h"
#include "shared/config/terminal.h"
#include "shared/config/wall_task.h"
#include "shared/formats/words.h"
#include "shared/messages/names.h"
#include "shared/process/stop_signal.h"
#include "sim/placement.h"

namespace covey {
namespace {

constexpr int kMaxRobots = 64;
constexpr const char* kDefaultProfile = "turtlebot";
constexpr double kWallTimeS = 300;  // Following a wall has no end of its own.

struct SimulateFlags {
  std::string world = "office";
  std::vector<std::string> profiles;
  std::optional<int> robots;
  std::vector<Pose2> starts;
  bool unknown_starts = false;
  Pose2 start_error;
  uint64_t seed = 1;
  MissionSpec mission;
  std::string wall_side;  // Empty unless the mission is to follow a wall.
  std::string planner;    // Empty for the profile's.
  bool no_depth = false;
  bool no_lidar_obstacles = false;
  bool in_process = false;
  ConfigSources config;
  std::filesystem::path out;
  std::filesystem::path map;
};

// The flags that stand for options come last, so they override --config and --set.
ConfigSources SourcesOf(const SimulateFlags& flags) {
  ConfigSources sources = flags.config;
  if (!flags.planner.empty()) sources.settings.push_back("agent.navigation.planner=" + flags.planner);
  if (flags.no_depth) sources.settings.emplace_back("agent.obstacles.use_depth=false");
  if (flags.no_lidar_obstacles) sources.settings.emplace_back("agent.obstacles.use_lidar=false");
  return sources;
}

absl::StatusOr<MissionSpec> MissionOf(const SimulateFlags& flags, size_t robots) {
  MissionSpec mission = flags.mission;
  if (mission.destinations.size() > robots) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "--goal is given %d times for %d %s; give each robot at most one, or add robots with --robots or --start",
        mission.destinations.size(), robots, robots == 1 ? "robot" : "robots"));
  }
  if (flags.wall_side.empty() && mission.wall != WallTask{}) {
    return absl::InvalidArgumentError("--wall-distance is for --follow-wall; give that too");
  }
  if (mission.strategy && (!mission.destinations.empty() || !flags.wall_side.empty())) {
    return absl::InvalidArgumentError("--strategy is for exploring; leave it out with --goal or --follow-wall");
  }
  for (size_t robot = 0; robot < mission.destinations.size(); ++robot) {
    mission.task = Task::kGoto;
    mission.destinations[robot].robot = SimulatedRobotName(robot);
  }
  if (!flags.wall_side.empty()) {
    mission.task = Task::kFollowWall;
    mission.wall.side = flags.wall_side == "left" ? Side::kLeft : Side::kRight;
    mission.wall.seed = flags.seed;
    mission.time_limit_s = mission.time_limit_s.value_or(kWallTimeS);
  }
  COVEY_RETURN_IF_ERROR(ValidateMission(mission));
  return mission;
}

// It is allowed, since it shows what a sensor is for.
void WarnIfBlind(const ObstacleOptions& obstacles, const RobotProfile& profile) {
  if ((obstacles.use_lidar && !profile.lidars.empty()) || (obstacles.use_depth && !profile.cameras.empty())) return;
  PrintWarning(profile.name + " is left with no sensor for obstacles, and may drive into them");
}

// There are as many robots as --start or --robots says, or else one for each --robot.
absl::Status AddProfiles(const SimulateFlags& flags, SimulationPlan& plan) {
  std::vector<std::string> sources = flags.profiles;
  if (sources.empty()) sources.emplace_back(kDefaultProfile);
  const size_t robots = flags.starts.empty() ? flags.robots.value_or(sources.size()) : flags.starts.size();
  if (robots > kMaxRobots) {
    return absl::InvalidArgumentError(
        absl::StrFormat("%s is given more than %d times", flags.starts.empty() ? "--robot" : "--start", kMaxRobots));
  }
  COVEY_ASSIGN_OR_RETURN(plan.profiles, LoadFleetProfiles(sources, robots));
  plan.profile = plan.profiles.front();
  plan.profile_source = sources.front();
  if (sources.size() > 1) plan.profile_sources = sources;
  return absl::OkStatus();
}

// The map's frame is taken to be the world's, so the two lie at the same place on the Earth.
absl::Status AddSavedMap(const std::filesystem::path& file, SimulationPlan& plan) {
  GeoOrigin& world_origin = plan.settings.sim.gnss.origin;
  const bool has_gnss =
      std::ranges::any_of(plan.profiles, [](const RobotProfile& one) { return one.gnss_antenna.has_value(); });
  COVEY_ASSIGN_OR_RETURN(FloorPlan map, ReadFloorPlan(file, has_gnss ? std::optional(world_origin) : std::nullopt));
  COVEY_RETURN_IF_ERROR(At(file.string(), CheckHasFloor(map)));
  world_origin = map.origin.value_or(world_origin);
  plan.map = std::move(map);
  plan.map_source = file;
  return absl::OkStatus();
}

// Reads and checks all the input, so that a mistake is reported before anything is started or written.
absl::StatusOr<SimulationPlan> MakePlan(const SimulateFlags& flags) {
  SimulationPlan plan{.starts = flags.starts,
                      .unknown_starts = flags.unknown_starts,
                      .start_from_hint = flags.start_error,
                      .seed = flags.seed,
                      .world_source = flags.world,
                      .settings_sources = SourcesOf(flags)};
  COVEY_ASSIGN_OR_RETURN(plan.settings, LoadSettings(plan.settings_sources));
  COVEY_RETURN_IF_ERROR(AddProfiles(flags, plan));
  COVEY_ASSIGN_OR_RETURN(plan.world, LoadWorld(flags.world));
  if (!flags.map.empty()) COVEY_RETURN_IF_ERROR(AddSavedMap(flags.map, plan));
  if (plan.starts.empty()) {
    COVEY_ASSIGN_OR_RETURN(plan.starts, PlaceRobots(plan.world, plan.profiles));
  }
  COVEY_ASSIGN_OR_RETURN(plan.mission, MissionOf(flags, plan.starts.size()));
  for (const RobotProfile& profile : plan.profiles) {
    if (plan.mission.task != Task::kFollowWall) break;
    COVEY_RETURN_IF_ERROR(About(profile.name, CheckCanFollowWall(CapabilitiesOf(profile), plan.mission.wall)));
  }
  COVEY_RETURN_IF_ERROR(Simulator::Create(plan.world, plan.Robots(), plan.settings.sim, plan.seed).status());
  for (const std::string& warning : plan.world.warnings) PrintWarning(warning);
  std::set<std::string> kinds;
  for (const RobotProfile& profile : plan.profiles) {
    if (kinds.insert(profile.name).second) WarnIfBlind(plan.settings.agent.obstacles, profile);
  }
  return plan;
}

absl::Status Report(const SimulationOutcome& outcome, const std::filesystem::path& out) {
  const Verdict verdict = VerdictOf(outcome);
  std::cout << absl::StrFormat(
      "%s: %s\n%.0f m² explored in %.0f simulated seconds, with %d %s\nThe map is %s\n", NameOf(verdict.state),
      Printable(verdict.reason), verdict.explored_m2, outcome.sim_time_s, outcome.collisions,
      outcome.collisions == 1 ? "collision" : "collisions", Printable((out / "map.png").string()));
  for (const UnreachedPlace& place : outcome.mission.unreached) {
    if (!place.robot.empty()) std::cout << Printable(Describe(place)) << '\n';
  }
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
  Command command = covey.Subcommand("simulate", "Explore a simulated world, or drive through it, and write the map.",
                                     "covey simulate --world floor.yaml --robots 3 --out run");
  command.Add("--out", "DIR", flags->out, "Where the map, the trajectories and the summary go.").Required();
  command.Add("--world", "WORLD.yaml", flags->world, "A world or a map_server map. Default: the built-in office.");
  command.Add("--map", "SAVED.yaml", flags->map, "A map of the world for the robots to localise in.");
  const Flag robots = command.Add("--robots", "N", flags->robots, "How many, placed near one another. Default: 1.")
                          .Range(1, kMaxRobots);
  command.Add("--start", "X,Y,YAW", flags->starts, "Where a robot starts; once for each.").Excludes(robots);
  const Flag unknown = command.AddSwitch("--unknown-starts", flags->unknown_starts,
                                         "Tell only the first robot where it starts; with --map, none.");
  command.Add("--start-error", "X,Y,YAW", flags->start_error, "Tell the other robots starts that are this far out.")
      .Excludes(unknown);
  command.Add("--robot", "PROFILE", flags->profiles,
              "A profile's file or built-in name: once for all, or once for each robot. Default: turtlebot.");
  command.Add("--seed", "N", flags->seed, "For the noise and the search. Default: 1.");
  AddStrategyFlag(command, flags->mission.strategy);
  AddAreaFlags(command, flags->mission);
  AddCoverageFlag(command, flags->mission);
  AddReturnHomeFlag(command, flags->mission);
  const Flag goal = AddGoalFlag(command, flags->mission.destinations,
                                "Drive there instead of exploring: the first robot to the first, and so on.");
  command
      .Add("--follow-wall", "left|right", flags->wall_side,
           "Follow the wall on that side instead, for --max-time or 300 s.")
      .OneOf({"left", "right"})
      .Excludes(goal);
  AddWallDistanceFlag(command, "--wall-distance", flags->mission.wall.distance_m);
  command.Add("--planner", "dwa|teb|vfh", flags->planner, "The local planner. Default: the profile's.")
      .OneOf({"dwa", "teb", "vfh"});
  command.AddSwitch("--no-depth", flags->no_depth, "Take no obstacles from the depth cameras.");
  command.AddSwitch("--no-lidar-obstacles", flags->no_lidar_obstacles, "Keep the lidar for localisation only.");
  command
      .Add("--max-time", "SECONDS", flags->mission.time_limit_s,
           "Simulated time after which to stop and write the map.")
      .Range(Simulator::kStepS, 1e7);
  command.AddSwitch("--in-process", flags->in_process, "Run in one process, with the same result for the same seed.");
  command.AddConfig(flags->config);
  command.OnRun([flags] { return Simulate(*flags); });
}

}  // namespace covey
