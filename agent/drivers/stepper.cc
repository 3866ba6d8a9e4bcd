#include "agent/drivers/stepper.h"

#include <optional>
#include <string>

#include "agent/drivers/agent_metrics.h"
#include "shared/bags/frame_recorder.h"
#include "shared/messages/names.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<DriveCommand> Stepper::Step(const SensorFrame& frame) {
  if (recorder_ != nullptr) recording_trouble_.Note(recorder_->Add(frame));
  if (uplink_ == nullptr) return StepAlone(frame);
  COVEY_RETURN_IF_ERROR(uplink_->CheckRoom());
  const std::optional<Directive> news = uplink_->TakeDirective();
  if (news) directive_ = *news;
  AgentOutput output = StepAgent(frame, news);
  status_ = std::move(output.status);
  uplink_->Send(status_, std::move(output.keyframe));
  if (output.octree) uplink_->Send(OctreeReply{directive_.orders.send_octree, *std::move(output.octree)});
  return output.command;
}

// With no server to try again, a task that failed for a silent sensor is withdrawn for a step and then given afresh.
DriveCommand Stepper::StepAlone(const SensorFrame& frame) {
  const bool retries = status_.goal_failure == GoalFailure::kSensorSilent;
  const AgentOutput output = StepAgent(frame, retries ? Directive{} : directive_);
  status_ = output.status;
  const GoalFailure failure = status_.goal_failure;
  if (status_.halt == Halt::kSensorSilent && failure == GoalFailure::kNone) return output.command;
  task_trouble_.Note(failure == GoalFailure::kNone
                         ? absl::OkStatus()
                         : absl::AbortedError(std::string("the robot has stopped: ") + NameOf(failure)));
  return output.command;
}

AgentOutput Stepper::StepAgent(const SensorFrame& frame, const std::optional<Directive>& directive) {
  if (metrics_ == nullptr) return agent_.Step(frame, directive);
  const auto began = AgentMetrics::Clock::now();
  auto matched = began;
  AgentOutput output = agent_.Step(frame, directive, [&] { matched = AgentMetrics::Clock::now(); });
  metrics_->ObserveStep(began, matched);
  return output;
}

}  // namespace covey
