#include "tests/fuzz/rehearsal.h"

#include <deque>

#include "agent/agent.h"
#include "server/coordinator.h"
#include "shared/config/profile_file.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/robot_messages.h"
#include "sim/simulator.h"
#include "tests/fuzz/harness.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// 7 m by 5 m, with a stub of wall.
OccupancyGrid RehearsalRoom() {
  OccupancyGrid room({.resolution_m = 0.1, .width = 70, .height = 50}, Occupancy::kOccupied);
  for (int y = 1; y < 49; ++y) {
    for (int x = 1; x < 69; ++x) room[{x, y}] = x == 50 && y > 35 ? Occupancy::kOccupied : Occupancy::kFree;
  }
  return room;
}

MissionSpec SpecOf(const RehearsalPlan& plan) {
  MissionSpec spec{.time_limit_s = 60, .task = plan.task};
  if (plan.task != Task::kFollowWall) spec.keep_out = {{{6, 4}, {6.5, 4}, {6.5, 4.5}}};
  if (plan.task == Task::kExplore) spec.boundary = {{0, 0}, {7, 0}, {7, 5}, {0, 5}};
  if (plan.task == Task::kGoto || plan.task == Task::kPatrol) spec.destinations = {{.position = {4.5, 1.5}, .yaw = 0}};
  if (plan.task == Task::kPatrol) spec.destinations.push_back({.position = {3, 2}});
  return spec;
}

void MustDo(const absl::Status& status) { Promise(status.ok(), ErrorOf(status)); }

std::map<std::string, Directive> Settle(Coordinator& coordinator) {
  std::map<std::string, Directive> directives;
  while (true) {
    CoordinatorOutput output = coordinator.Step();
    for (auto& [robot, directive] : output.directives) directives[robot] = std::move(directive);
    if (output.jobs.empty()) return directives;
    for (const Job& job : output.jobs) job.run()();
  }
}

struct Actor {
  Hello hello;
  Agent agent;
  std::optional<Directive> inbox;
  bool has_map = false;

  DriveCommand Act(const SensorFrame& frame, Coordinator& coordinator, Rehearsal::Robot& record) {
    ToProto(frame, *record.frames.emplace_back().mutable_frame());
    v1::LinkResponse& response = record.responses.emplace_back();
    ServerNews news{.directive = inbox};
    if (inbox && inbox->map && !std::exchange(has_map, true)) news.map = {inbox->map, DigestOf(inbox->map.get())};
    ToProto(news, response);

    const AgentOutput output = agent.Step(frame, std::exchange(inbox, std::nullopt));
    v1::LinkRequest& request = record.requests.emplace_back();
    if (record.requests.size() == 1) ToProto(hello, *request.mutable_hello());
    ToProto(output.status, *request.mutable_status());
    if (output.keyframe) {
      v1::BootKeyframe& entry = *request.add_keyframes();
      entry.set_boot(hello.boot);
      ToProto(*output.keyframe, *entry.mutable_keyframe());
      MustDo(coordinator.mapper().AddKeyframe(coordinator.AddTrack(hello), *output.keyframe));
    }
    MustDo(coordinator.Receive(hello.robot, output.status));
    return output.command;
  }
};

}  // namespace

const std::vector<RobotProfile>& FuzzProfiles() {
  static const std::vector<RobotProfile> profiles = [] {
    std::vector<RobotProfile> coarse;
    for (const char* name : {"turtlebot", "mpo700", "mainbot"}) {
      RobotProfile& profile = coarse.emplace_back(Must(LoadRobotProfile(name)));
      for (LidarProfile& lidar : profile.lidars) {
        lidar.beams = 90;
        lidar.range_max_m = 4;
      }
      for (CameraProfile& camera : profile.cameras) camera.columns = camera.rows = 8;
    }
    return coarse;
  }();
  return profiles;
}

Rehearsal Rehearse(const RehearsalPlan& plan) {
  const RobotProfile& profile = FuzzProfiles().at(plan.profile);
  const FloorPlan room{.grid = RehearsalRoom()};
  Rehearsal rehearsal{.robots = std::vector<Rehearsal::Robot>(plan.robots)};
  rehearsal.import.set_name("lab");
  rehearsal.import.set_use(plan.in_saved_map);
  ToProto(room, *rehearsal.import.mutable_plan());
  ToProto(SpecOf(plan), *rehearsal.submit.mutable_spec());

  Coordinator coordinator({}, 1);
  Must(coordinator.ImportMap("lab", room, plan.in_saved_map));
  std::vector<RobotSetup> setups;
  std::deque<Actor> actors;
  for (size_t index = 0; index < plan.robots; ++index) {
    const Pose2 start(2, 1.5 + 2 * static_cast<double>(index), 0);
    setups.push_back({profile, start});
    actors.push_back({{SimulatedRobotName(index), 1, CapabilitiesOf(profile), start}, Agent({}, profile)});
    actors.back().agent.set_start(start);
    MustDo(coordinator.Connect(actors.back().hello));
  }
  Must(coordinator.Submit(SpecOf(plan)));
  Simulator simulator = Must(Simulator::Create({.floor = room.grid}, setups, {}, 1));
  for (int step = 0; step < plan.steps; ++step) {
    std::map<std::string, Directive> directives = Settle(coordinator);
    std::vector<DriveCommand> commands;
    for (size_t index = 0; index < plan.robots; ++index) {
      if (auto news = directives.extract(actors[index].hello.robot)) actors[index].inbox = std::move(news.mapped());
      commands.push_back(actors[index].Act(simulator.Sense(index), coordinator, rehearsal.robots[index]));
    }
    simulator.Step(commands);
  }
  rehearsal.graph = coordinator.mapper().State();
  return rehearsal;
}

}  // namespace covey
