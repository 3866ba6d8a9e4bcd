// What every driver does with a frame: it steps the agent, and passes on what comes of it.
#pragma once

#include <utility>

#include "agent/agent.h"
#include "agent/uplink/uplink.h"
#include "shared/process/trouble.h"

namespace covey {

class AgentMetrics;
class FrameRecorder;

// Not thread-safe. Whatever it is given must outlive it.
class Stepper {
 public:
  Stepper(Agent& agent, Uplink& uplink) : agent_(agent), uplink_(&uplink) {}
  // For a robot that has no server, and does as `directive` says for as long as it runs.
  Stepper(Agent& agent, Directive directive) : agent_(agent), directive_(std::move(directive)) {}

  void set_recorder(FrameRecorder* recorder) { recorder_ = recorder; }
  void set_metrics(AgentMetrics* metrics) { metrics_ = metrics; }

  // After an error the robot must stand.
  absl::StatusOr<DriveCommand> Step(const SensorFrame& frame);

  Agent& agent() { return agent_; }
  // Null if there is no server.
  Uplink* uplink() { return uplink_; }
  // The newest of each.
  const Directive& directive() const { return directive_; }
  const RobotStatus& status() const { return status_; }

 private:
  DriveCommand StepAlone(const SensorFrame& frame);
  AgentOutput StepAgent(const SensorFrame& frame, const std::optional<Directive>& directive);

  Agent& agent_;
  Uplink* uplink_ = nullptr;
  FrameRecorder* recorder_ = nullptr;
  AgentMetrics* metrics_ = nullptr;
  Directive directive_;
  RobotStatus status_;
  Trouble task_trouble_{"the robot is under way again"};
  Trouble recording_trouble_{"frames are being recorded again"};
};

}  // namespace covey
