#include "cli/replay/replay.h"

#include <algorithm>
#include <atomic>
#include <thread>

#include "shared/status/status.h"

namespace covey {
namespace {

// Enough for several submaps to close, so that their searches run side by side.
constexpr size_t kKeyframesPerStep = 100;

// Runs the jobs side by side, and completes them in order.
void RunJobs(const std::vector<Job>& jobs, int threads) {
  std::vector<Completion> completions(jobs.size());
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t job = next++; job < jobs.size(); job = next++) completions[job] = jobs[job].run();
  };
  {
    std::vector<std::jthread> workers;
    while (workers.size() + 1 < std::min<size_t>(threads, jobs.size())) workers.emplace_back(work);
    work();
  }
  for (const Completion& complete : completions) complete();
}

}  // namespace

absl::Status Replay::StartRobot(const std::string& name) {
  const RobotProfile profile;
  const Hello hello{.robot = name, .boot = 1, .capabilities = CapabilitiesOf(profile)};
  if (!robots_.empty()) coordinator_.Disconnect(robots_.back().name);
  COVEY_RETURN_IF_ERROR(coordinator_.Connect(hello));
  // A log's odometry may lag its scans, which would make every post seem to move.
  agent_options_.mapping.skip_movers = false;
  robots_.push_back({name, coordinator_.mapper().AddTrack(hello), Agent(agent_options_, profile)});
  return absl::OkStatus();
}

absl::Status Replay::Add(const SensorFrame& frame) {
  Robot& robot = robots_.back();
  AgentOutput output = robot.agent.Step(frame, std::nullopt);
  robot.local_path.push_back({frame.stamp_s, output.status.local_from_body});
  if (!output.keyframe) return absl::OkStatus();
  robot.keyframes.push_back(robot.local_path.size() - 1);
  COVEY_RETURN_IF_ERROR(coordinator_.mapper().AddKeyframe(robot.track, *std::move(output.keyframe)));
  COVEY_RETURN_IF_ERROR(coordinator_.Receive(robot.name, output.status));
  if (robot.keyframes.size() % kKeyframesPerStep == 0) Coordinate();
  return absl::OkStatus();
}

std::vector<MapWithPaths> Replay::Finish(Coverage coverage) {
  Mapper& mapper = coordinator_.mapper();
  mapper.RequestLastPass(coverage);
  Coordinate();
  std::vector<MapWithPaths> maps;
  for (const MapId id : mapper.MapIds()) {
    MapWithPaths& map = maps.emplace_back(MapWithPaths{id, mapper.Snapshot(id)->grid, mapper.TrajectoriesIn(id)});
    for (const Robot& robot : robots_) {
      if (const auto path = map.trajectories.find(robot.name); path != map.trajectories.end()) {
        path->second = FollowKeyframes(robot.local_path, robot.keyframes, path->second);
      }
    }
  }
  return maps;
}

void Replay::Coordinate() {
  while (!coordinator_.mapper().idle()) RunJobs(coordinator_.Step().jobs, threads_);
}

}  // namespace covey
