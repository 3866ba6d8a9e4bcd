// Maps recorded frames with the same two engines that run a fleet.
#pragma once

#include <absl/status/status.h>

#include <deque>
#include <string>
#include <vector>

#include "agent/agent.h"
#include "cli/replay/log_mapper.h"
#include "server/coordinator.h"
#include "shared/formats/map_folder.h"

namespace covey {

// The result does not depend on the number of threads.
class Replay : public LogMapper {
 public:
  Replay(const AgentOptions& agent, const CoordinatorOptions& server, int threads)
      : agent_options_(agent), coordinator_(server, 0), threads_(threads) {}

  absl::Status StartRobot(const std::string& name) override;
  absl::Status Add(const SensorFrame& frame) override;
  bool HasKeyframe() const override { return !robots_.back().keyframes.empty(); }
  // Runs the last pass.
  std::vector<MapWithPaths> Finish(Coverage coverage) override;
  MappingCounts counts() override { return coordinator_.mapper().counts(); }

 private:
  struct Robot {
    std::string name;
    TrackId track = 0;
    Agent agent;
    std::vector<StampedPose> local_path;
    std::vector<size_t> keyframes;  // Their indices in `local_path`.
  };

  void Coordinate();

  AgentOptions agent_options_;
  Coordinator coordinator_;
  int threads_;
  std::deque<Robot> robots_;
};

}  // namespace covey
