// covey-trials: sets a robot down at random in a saved map, with no hint, sends it somewhere else, and compares what it
// believes with the truth at every step. Prints JSON.
#include <cmath>
#include <iostream>

#include "cli/output/json.h"
#include "cli/simulation/in_process.h"
#include "shared/config/command_line.h"
#include "shared/config/profile_file.h"
#include "shared/formats/map_server.h"
#include "shared/messages/names.h"
#include "tests/trials/rearrange.h"

namespace covey {
namespace {

constexpr double kWrongM = 0.5;
constexpr double kWrongRad = Radians(10);

struct TrialFlags {
  std::filesystem::path map;
  std::string world;
  std::string robot = "turtlebot";
  Pose2 start;
  std::optional<Point2> goal;
  int trials = 20;
  uint64_t seed = 1;
  double moved = 0;
  double seconds = 60;
  bool told = false;
};

absl::StatusOr<Json> RunTrial(const SimulationPlan& plan) {
  COVEY_ASSIGN_OR_RETURN(const auto run, InProcessSimulation::Start(plan));
  std::optional<double> found_s;
  double squares = 0;
  double worst_m = 0;
  int sure_steps = 0;
  int wrong_steps = 0;
  int lost_steps = 0;
  while (!HasEnded(run->mission().state)) {
    const Pose2 truth = run->simulator().world_from_body(0);
    const double time_s = run->simulator().time_s();
    COVEY_RETURN_IF_ERROR(run->Step());
    const std::optional<Pose2> belief = run->agent(0).map_from_body();
    if (!belief && found_s) ++lost_steps;
    if (!belief) continue;
    found_s = found_s.value_or(time_s);
    const double error_m = Distance(*belief, truth);
    squares += error_m * error_m;
    worst_m = std::max(worst_m, error_m);
    ++sure_steps;
    if (error_m > kWrongM || AngleBetween(*belief, truth) > kWrongRad) ++wrong_steps;
  }
  return Json{{"start", FormatPose(plan.starts.front())},
              {"found_s", found_s ? Json(Rounded(*found_s, 1)) : Json()},
              {"sure_steps", sure_steps},
              {"wrong_steps", wrong_steps},
              {"lost_steps", lost_steps},
              {"squares_m2", squares},
              {"worst_m", Rounded(worst_m, 3)},
              {"state", NameOf(run->mission().state)},
              {"time_s", Rounded(run->simulator().time_s(), 1)},
              {"collisions", run->simulator().collisions()}};
}

absl::Status RunTrials(const TrialFlags& flags) {
  SimulationPlan plan{.unknown_starts = !flags.told, .mission = {.time_limit_s = flags.seconds, .task = Task::kGoto}};
  COVEY_ASSIGN_OR_RETURN(plan.profile, LoadRobotProfile(flags.robot));
  COVEY_ASSIGN_OR_RETURN(SavedMap map, ReadMap(flags.map));
  plan.map = std::move(map).ToPlan();
  COVEY_ASSIGN_OR_RETURN(const World world, LoadWorld(flags.world.empty() ? flags.map.string() : flags.world));
  Json trials = Json::array();
  for (plan.seed = flags.seed; plan.seed < flags.seed + flags.trials; ++plan.seed) {
    std::mt19937_64 random(plan.seed);
    plan.world = world;
    plan.starts = {flags.start};
    plan.mission.destinations = {{.position = flags.goal.value_or(Point2::Zero())}};
    const int moved = flags.moved > 0 ? MoveFurniture(plan.world.floor, flags.moved, random) : 0;
    if (!flags.goal) {
      const std::vector<Point2> floor =
          RoomyFloor(plan.world.floor, flags.start.position(), plan.profile.footprint.OuterRadius() + 0.12);
      std::uniform_int_distribution<size_t> any(0, floor.size() - 1);
      plan.starts = {Pose2{floor[any(random)], std::uniform_real_distribution(-kPi, kPi)(random)}};
      plan.mission.destinations.front().position = floor[any(random)];
    }
    COVEY_ASSIGN_OR_RETURN(trials.emplace_back(), RunTrial(plan));
    trials.back()["moved"] = moved;
  }
  std::cout << FormatJson(trials);
  return absl::OkStatus();
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::TrialFlags flags;
  covey::CommandLine line("covey-trials", "Measures localisation in a saved map.",
                          "covey-trials lab.yaml --start=0,0,0");
  covey::Command command = line.root();
  command.Add("map", "MAP.yaml", flags.map, "The saved map.").Required();
  command.Add("--world", "WORLD.yaml", flags.world, "Default: the map itself.");
  command.Add("--robot", "PROFILE", flags.robot, "Default: turtlebot.");
  command.Add("--start", "X,Y,YAW", flags.start, "Somewhere on the floor that starts are drawn from.").Required();
  command.Add("--goal", "X,Y", flags.goal, "Always drive from --start to here.");
  command.Add("--trials", "N", flags.trials, "Default: 20.").Range(1, 1e4);
  command.Add("--seed", "N", flags.seed, "Of the first trial. Default: 1.");
  command.Add("--moved", "SHARE", flags.moved, "Of the furniture. Default: 0.").Range(0, 1);
  command.Add("--seconds", "S", flags.seconds, "The longest that a trial lasts. Default: 60.").Range(1, 1e5);
  command.AddSwitch("--told", flags.told, "Tell the robot where it starts.");
  command.OnRun([&] { return covey::RunTrials(flags); });
  return line.Run(argc, argv);
}
