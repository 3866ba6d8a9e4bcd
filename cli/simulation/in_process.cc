#include "cli/simulation/in_process.h"

#include <algorithm>

#include "cli/output/progress.h"
#include "shared/rpc/encoding.h"

namespace covey {
namespace {

constexpr uint64_t kBoot = 1;
constexpr size_t kKeyframesPerCommit = 500;
constexpr int kMaxRoundsOfJobs = 32;  // In one step. Any more wait for the next.

}  // namespace

InProcessSimulation::InProcessSimulation(const SimulationPlan& plan, Simulator simulator)
    : simulator_(std::move(simulator)), coordinator_(plan.settings.server, plan.seed) {}

absl::StatusOr<std::unique_ptr<InProcessSimulation>> InProcessSimulation::Start(const SimulationPlan& plan) {
  COVEY_ASSIGN_OR_RETURN(Simulator simulator,
                         Simulator::Create(plan.world, plan.Robots(), plan.settings.sim, plan.seed));
  std::unique_ptr<InProcessSimulation> run(new InProcessSimulation(plan, std::move(simulator)));
  if (!plan.database.empty()) {
    COVEY_ASSIGN_OR_RETURN(run->store_, Store::Open(plan.database));
  }
  for (size_t index = 0; index < plan.starts.size(); ++index) {
    const Hello hello{SimulatedRobotName(index), kBoot, CapabilitiesOf(plan.ProfileOf(index)), plan.HintFor(index)};
    COVEY_RETURN_IF_ERROR(run->coordinator_.Connect(hello));
    run->robots_.emplace_back(new Robot{.hello = hello,
                                        .agent = Agent(plan.settings.agent, plan.ProfileOf(index)),
                                        .track = run->coordinator_.mapper().AddTrack(hello),
                                        .uplink_bytes = Encode(hello).size()});
    run->robots_.back()->agent.set_start(hello.start);
    run->unsaved_.tracks.push_back(hello);
  }
  if (plan.map) {
    COVEY_RETURN_IF_ERROR(run->coordinator_.ImportMap(SimulationPlan::kMapName, *plan.map, true).status());
    run->Coordinate();  // So that the robots have it from their first frames.
  }
  COVEY_ASSIGN_OR_RETURN(const MissionId id, run->coordinator_.Submit(plan.mission));
  COVEY_ASSIGN_OR_RETURN(run->mission_, run->coordinator_.FindMission(id));
  return run;
}

absl::Status InProcessSimulation::Step() {
  std::vector<DriveCommand> commands;
  for (size_t index = 0; index < robots_.size(); ++index) {
    Robot& robot = *robots_[index];
    AgentOutput output = robot.agent.Step(simulator_.Sense(index), std::exchange(robot.inbox, std::nullopt));
    commands.push_back(output.command);
    COVEY_RETURN_IF_ERROR(At(robot.hello.robot, Uplink(robot, std::move(output))));
  }
  Coordinate();
  COVEY_ASSIGN_OR_RETURN(mission_, coordinator_.FindMission(mission_.id));
  simulator_.Step(commands);
  return unsaved_.keyframes.size() >= kKeyframesPerCommit ? Save() : absl::OkStatus();
}

absl::Status InProcessSimulation::Uplink(Robot& robot, AgentOutput output) {
  if (output.keyframe) {
    robot.uplink_bytes += Encode(*output.keyframe).size();
    COVEY_RETURN_IF_ERROR(coordinator_.mapper().AddKeyframe(robot.track, *output.keyframe));
    unsaved_.keyframes.push_back({robot.hello.robot, kBoot, *std::move(output.keyframe)});
  }
  robot.uplink_bytes += Encode(output.status).size();
  return coordinator_.Receive(robot.hello.robot, output.status);
}

void InProcessSimulation::Coordinate() {
  for (int round = 0; round < kMaxRoundsOfJobs; ++round) {
    CoordinatorOutput output = coordinator_.Step();
    for (const std::unique_ptr<Robot>& robot : robots_) {
      if (auto directive = output.directives.extract(robot->hello.robot)) robot->inbox = std::move(directive.mapped());
    }
    std::ranges::copy(output.events, std::back_inserter(events_));
    std::ranges::move(output.events, std::back_inserter(unsaved_.events));
    std::ranges::move(output.changed_missions, std::back_inserter(unsaved_.missions));
    if (output.changed_homes) unsaved_.homes = std::move(output.changed_homes);
    unsaved_.library.Append(std::move(output.library));
    if (output.jobs.empty()) return;
    for (const Job& job : output.jobs) job.run()();
  }
}

absl::Status InProcessSimulation::Save() {
  if (store_) {
    unsaved_.graph = coordinator_.mapper().State();
    COVEY_RETURN_IF_ERROR(store_->Commit(unsaved_));
  }
  unsaved_ = {};
  return absl::OkStatus();
}

SimulationOutcome InProcessSimulation::Finish() {
  unsaved_.missions.push_back(mission_);
  SimulationOutcome outcome{.mission = mission_,
                            .fault = Save(),
                            .robots = coordinator_.Robots(),
                            .truth = simulator_.Truth(),
                            .sim_time_s = simulator_.time_s(),
                            .collisions = simulator_.collisions()};
  for (const std::unique_ptr<Robot>& robot : robots_) {
    const auto info = std::ranges::find(outcome.robots, robot->hello.robot, &RobotInfo::name);
    if (info != outcome.robots.end()) info->uplink_bytes = robot->uplink_bytes;
  }
  Mapper& mapper = coordinator_.mapper();
  for (const MapId id : mapper.MapsToShow())
    outcome.maps.push_back({id, mapper.Snapshot(id)->grid, mapper.TrajectoriesIn(id)});
  std::ranges::stable_partition(
      outcome.maps, [](const MapWithPaths& map) { return map.trajectories.contains(SimulatedRobotName(0)); });
  return outcome;
}

absl::StatusOr<SimulationOutcome> SimulateInProcess(const SimulationPlan& plan, const std::stop_token& stop) {
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<InProcessSimulation> run, InProcessSimulation::Start(plan));
  Progress progress;
  absl::Status fault;
  SimulationOutcome so_far;
  while (fault.ok() && !HasEnded(run->mission().state) && !stop.stop_requested()) {
    fault = run->Step();
    progress.Show(run->mission());
    so_far.NoteProgress(run->mission());
  }
  SimulationOutcome outcome = run->Finish();
  outcome.explored_m2_by_second = std::move(so_far.explored_m2_by_second);
  if (!fault.ok()) outcome.fault = fault;
  return outcome;
}

}  // namespace covey
