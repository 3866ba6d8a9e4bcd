#include "tests/load/recorder.h"

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "agent/agent.h"
#include "server/coordinator.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"
#include "sim/simulator.h"

namespace covey {
namespace {

constexpr int kMostRoundsOfJobs = 32;  // In one step.

Point2 SizeOf(const World& block) {
  return Point2(block.floor.width(), block.floor.height()) * block.floor.layout().resolution_m;
}

Polygon OutlineOf(const World& block) {
  const Point2 low = block.world_from_floor * block.floor.layout().origin;
  const Point2 high = low + SizeOf(block);
  return {low, {high.x(), low.y()}, high, {low.x(), high.y()}};
}

// Three blocks by three, with `block` itself in the middle.
World AmongCopies(const World& block) {
  const GridLayout& own = block.floor.layout();
  World world{.floor = OccupancyGrid({own.origin - SizeOf(block), own.resolution_m, 3 * own.width, 3 * own.height}),
              .world_from_floor = block.world_from_floor,
              .walkers = block.walkers};
  for (int y = 0; y < world.floor.height(); ++y) {
    for (int x = 0; x < world.floor.width(); ++x) world.floor[{x, y}] = block.floor[{x % own.width, y % own.height}];
  }
  for (const int row : {-1, 0, 1}) {
    for (const int column : {-1, 0, 1}) {
      const Pose2 shift(SizeOf(block).cwiseProduct(Point2(column, row)), 0);
      for (Shape shape : block.shapes) {
        shape.world_from_shape = shift * shape.world_from_shape;
        world.shapes.push_back(std::move(shape));
      }
    }
  }
  return world;
}

struct LiveRobot {
  std::unique_ptr<Agent> agent;
  TrackId track = 0;
  std::optional<Directive> inbox;
};

absl::StatusOr<DriveCommand> StepAgent(const SensorFrame& frame, LiveRobot& live, RecordedRobot& recorded,
                                       Coordinator& coordinator) {
  const AgentOutput output = live.agent->Step(frame, std::exchange(live.inbox, std::nullopt));
  recorded.steps.push_back({output.status, output.keyframe ? Encode(*output.keyframe) : ""});
  if (output.keyframe) COVEY_RETURN_IF_ERROR(coordinator.mapper().AddKeyframe(live.track, *output.keyframe));
  COVEY_RETURN_IF_ERROR(coordinator.Receive(recorded.hello.robot, output.status));
  return output.command;
}

void StepServer(Coordinator& coordinator, std::span<LiveRobot> robots) {
  for (int round = 0; round < kMostRoundsOfJobs; ++round) {
    CoordinatorOutput output = coordinator.Step();
    for (size_t index = 0; index < robots.size(); ++index) {
      if (auto news = output.directives.extract(SimulatedRobotName(index))) robots[index].inbox = news.mapped();
    }
    if (output.jobs.empty()) return;
    for (const Job& job : output.jobs) job.run()();
  }
}

}  // namespace

absl::StatusOr<Recording> RecordBlock(const World& block, const RobotProfile& profile, std::span<const Pose2> starts,
                                      double seconds, uint64_t seed) {
  if (block.world_from_floor.yaw() != 0) return absl::InvalidArgumentError("a block's map must not be turned");
  Recording recording{.block_m = SizeOf(block)};
  Coordinator coordinator({}, seed);
  std::vector<RobotSetup> bodies;
  std::vector<LiveRobot> robots;
  for (const Pose2& start : starts) {
    const Hello hello{SimulatedRobotName(robots.size()), 1, CapabilitiesOf(profile), start};
    COVEY_RETURN_IF_ERROR(coordinator.Connect(hello));
    recording.robots.push_back({.hello = hello});
    bodies.push_back({profile, start});
    robots.push_back({std::make_unique<Agent>(AgentOptions(), profile), coordinator.AddTrack(hello)});
  }
  const World world = AmongCopies(block);
  COVEY_ASSIGN_OR_RETURN(Simulator simulator, Simulator::Create(world, bodies, {}, seed));
  COVEY_ASSIGN_OR_RETURN(const MissionId mission, coordinator.Submit({.boundary = OutlineOf(block)}));

  std::vector<DriveCommand> commands(robots.size());
  while (simulator.time_s() < seconds && !HasEnded(coordinator.FindMission(mission)->state)) {
    for (size_t index = 0; index < robots.size(); ++index) {
      COVEY_ASSIGN_OR_RETURN(commands[index],
                             StepAgent(simulator.Sense(index), robots[index], recording.robots[index], coordinator));
    }
    StepServer(coordinator, robots);
    simulator.Step(commands);
  }
  return recording;
}

}  // namespace covey
