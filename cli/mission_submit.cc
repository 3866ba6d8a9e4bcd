#include <absl/strings/str_cat.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <memory>
#include <thread>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"
#include "cli/output/progress.h"
#include "cli/robot_orders.h"
#include "cli/strategy_flag.h"
#include "cli/task_flags.h"
#include "shared/config/terminal.h"

namespace covey {
namespace {

// How long --wait gives a server to come back.
constexpr auto kRedialPause = std::chrono::milliseconds(500);
constexpr auto kRedialPatience = std::chrono::seconds(60);

struct SubmitFlags {
  MissionSpec spec;
  bool wait = false;
};

absl::StatusOr<OperatorClient> Reconnect(const ClientFlags& flags) {
  const auto deadline = std::chrono::steady_clock::now() + kRedialPatience;
  while (true) {
    std::this_thread::sleep_for(kRedialPause);
    absl::StatusOr<OperatorClient> client = OperatorClient::Connect(flags.server, flags.tls);
    if (!absl::IsUnavailable(client.status()) || std::chrono::steady_clock::now() > deadline) return client;
  }
}

// A mission outlives its server, so the wait does too.
absl::StatusOr<Mission> AwaitEnd(const OperatorClient& client, const ClientFlags& flags, MissionId id) {
  Progress progress;
  const auto show = [&](const Mission& mission) { progress.Show(mission); };
  absl::StatusOr<Mission> mission = client.Watch(id, show, {});
  while (absl::IsUnavailable(mission.status())) {
    progress.Wipe();
    PrintWarning(absl::StrCat(mission.status().message(), " (still trying)"));
    COVEY_ASSIGN_OR_RETURN(const OperatorClient again, Reconnect(flags));
    mission = again.Watch(id, show, {});
  }
  return mission;
}

// Says why a mission that has just been queued may not get going.
void WarnOfWaits(const MissionSpec& spec, std::span<const RobotInfo> robots) {
  if (std::ranges::none_of(robots, &RobotInfo::connected)) {
    PrintWarning("no robot is connected; the mission waits for one");
    return;
  }
  std::vector<std::string> named = spec.robots;
  for (const Destination& destination : spec.destinations) {
    if (!destination.robot.empty()) named.push_back(destination.robot);
  }
  for (const std::string& name : named) {
    const auto robot = std::ranges::find(robots, name, &RobotInfo::name);
    if (robot == robots.end() || !robot->connected) PrintWarning(name + " is not connected; the mission waits for it");
  }
  for (const RobotInfo& robot : robots) {
    if (robot.connected && robot.orders.stopped && (named.empty() || std::ranges::count(named, robot.name) > 0)) {
      PrintWarning(absl::StrCat(robot.name, " is stopped until `covey robot release ", robot.name, "`"));
    }
  }
}

absl::Status Submit(const SubmitFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(Mission mission, client.Submit(flags.spec));
  if (!client_flags.json) std::cout << mission.id << '\n' << std::flush;
  if (const absl::StatusOr<std::vector<RobotInfo>> robots = client.Robots(); robots.ok())
    WarnOfWaits(flags.spec, *robots);
  if (flags.wait) {
    COVEY_ASSIGN_OR_RETURN(mission, AwaitEnd(client, client_flags, mission.id));
  }
  if (client_flags.json) std::cout << FormatJson(ToJson(mission));
  if (!flags.wait) return absl::OkStatus();
  if (mission.state != MissionState::kComplete) {
    for (const UnreachedPlace& place : mission.unreached) {
      if (!place.robot.empty()) std::cerr << Printable(Describe(place)) << '\n';
    }
    return absl::AbortedError(absl::StrCat("mission ", mission.id, " did not complete: ", mission.reason));
  }
  std::cerr << Printable(absl::StrCat("mission ", mission.id, " is complete: ", mission.reason)) << '\n';
  return absl::OkStatus();
}

// Robot i is sent to goal i. Goals with no robot go to the nearest.
absl::Status PairRobotsWithGoals(MissionSpec& spec) {
  if (spec.task != Task::kGoto && spec.task != Task::kPatrol) return absl::OkStatus();
  if (spec.destinations.empty()) return absl::InvalidArgumentError("--goal is required, or --place");
  if (spec.task == Task::kPatrol && spec.robots.size() > 1) {
    return absl::InvalidArgumentError("a patrol has one --robot; submit one for each");
  }
  if (spec.robots.size() > spec.destinations.size()) {
    return absl::InvalidArgumentError("there are more --robot than --goal; give each robot one goal");
  }
  for (size_t i = 0; i < spec.robots.size(); ++i) spec.destinations[i].robot = spec.robots[i];
  spec.robots.clear();
  return absl::OkStatus();
}

void AddSharedFlags(Command command, const std::shared_ptr<SubmitFlags>& flags) {
  const Flag limit =
      command.Add("--time-limit", "SECONDS", flags->spec.time_limit_s, "Mission time after which to stop.")
          .Range(0.1, 1e7);
  command.Add("--max-time", "SECONDS", flags->spec.time_limit_s, "The same.").Range(0.1, 1e7).Excludes(limit);
  AddReturnHomeFlag(command, flags->spec);
  command.AddSwitch("--wait", flags->wait, "Show progress until it ends, and fail unless it is complete.");
  const auto run = [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return Submit(*flags, client, client_flags);
  };
  OnConnected(command, run, [flags] { return PairRobotsWithGoals(flags->spec); });
}

void AddExplore(Command submit) {
  const auto flags = std::make_shared<SubmitFlags>();
  Command command = submit.Subcommand("explore", "Map everything that the robots can reach.",
                                      "covey mission submit explore --boundary=-10,-5,10,5 --time-limit 600 --wait");
  AddAreaFlags(command, flags->spec);
  AddCoverageFlag(command, flags->spec);
  AddRobotNames(command, "--robot", flags->spec.robots, "One that takes part; may be repeated. Default: all.");
  AddStrategyFlag(command, flags->spec.strategy);
  AddRobotName(command, "--save-as", flags->spec.save_as,
               "Save the map under this name, and use it. Default: the map in use.");
  command.AddSwitch("--extend-only", flags->spec.extend_only,
                    "Take the saved map on trust, and explore only from its edges.");
  AddSharedFlags(command, flags);
}

void AddGoto(Command submit) {
  const auto flags = std::make_shared<SubmitFlags>(SubmitFlags{.spec = {.task = Task::kGoto}});
  Command command = submit.Subcommand("goto", "Send robots to places, mapped or not.",
                                      "covey mission submit goto --robot robot1 --goal=4,-2.5 --wait");
  AddGoalFlag(command, flags->spec.destinations, "Where to go, in the map's frame; once for each robot.");
  AddPlaceFlag(command, flags->spec.destinations);
  AddRobotNames(command, "--robot", flags->spec.robots,
                "The first goes to the first goal, and so on. Default: the nearest.");
  AddAreaFlags(command, flags->spec);
  AddSharedFlags(command, flags);
}

void AddPatrol(Command submit) {
  const auto flags = std::make_shared<SubmitFlags>(SubmitFlags{.spec = {.task = Task::kPatrol}});
  Command command = submit.Subcommand("patrol", "Send a robot round places, in order, lap after lap.",
                                      "covey mission submit patrol --place dock --place lobby --laps 3");
  AddGoalFlag(command, flags->spec.destinations, "Where to call, in the map's frame; twice or more.");
  AddPlaceFlag(command, flags->spec.destinations);
  command.Add("--laps", "N", flags->spec.patrol.laps, "Default: until the time is up or it is cancelled.")
      .Range(1, 1e6);
  AddRobotNames(command, "--robot", flags->spec.robots, "Default: the nearest that is free.");
  AddAreaFlags(command, flags->spec);
  AddSharedFlags(command, flags);
}

void AddFollowWall(Command submit) {
  const auto flags = std::make_shared<SubmitFlags>(SubmitFlags{.spec = {.task = Task::kFollowWall}});
  Command command = submit.Subcommand("follow-wall", "Drive along the walls, until the time is up or it is cancelled.",
                                      "covey mission submit follow-wall --side left --distance 0.4 --max-time 600");
  const auto parse_side = [flags](std::string_view text) {
    flags->spec.wall.side = text == "left" ? Side::kLeft : Side::kRight;
    return absl::OkStatus();
  };
  command.AddParsed("--side", "left|right", false, parse_side, "The robot's side that the wall is on. Default: right.")
      .OneOf({"left", "right"});
  AddWallDistanceFlag(command, "--distance", flags->spec.wall.distance_m);
  command.Add("--seed", "N", flags->spec.wall.seed, "For the choice to go straight on at a corner. Default: 1.");
  AddRobotNames(command, "--robot", flags->spec.robots, "One that takes part; may be repeated. Default: all.");
  AddSharedFlags(command, flags);
}

}  // namespace

void AddMissionSubmitCommand(Command mission) {
  const Command submit =
      mission.Subcommand("submit", "Queue a mission, and print its id.", "covey mission submit explore");
  AddExplore(submit);
  AddGoto(submit);
  AddPatrol(submit);
  AddFollowWall(submit);
}

}  // namespace covey
