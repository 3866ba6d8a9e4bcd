#include "agent/drivers/grpc_driver.h"

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "agent/drivers/driver_clock.h"
#include "covey/v1/robot.grpc.pb.h"
#include "shared/messages/names.h"
#include "shared/process/trouble.h"
#include "shared/rpc/robot_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kMaxServerLagS = 1;
constexpr auto kCancelCheckPeriod = std::chrono::milliseconds(100);

class RobotService final : public v1::RobotService::Service {
 public:
  RobotService(Agent& agent, Uplink* uplink, Directive directive, const RobotProfile& profile)
      : agent_(agent), uplink_(uplink), directive_(std::move(directive)), profile_(profile) {}

  grpc::Status Drive(grpc::ServerContext* context,
                     grpc::ServerReaderWriter<v1::DriveResponse, v1::DriveRequest>* stream) override {
    const std::unique_lock driving(mutex_, std::try_to_lock);
    if (!driving) return ToGrpc(absl::AlreadyExistsError("it drives a robot already; start one agent for each robot"));
    clock_.BeginStream();
    Trouble trouble("the robot's frames are usable again");
    for (v1::DriveRequest request; stream->Read(&request);) {
      const absl::StatusOr<DriveCommand> command = Step(request.frame());
      trouble.Note(At("stopping the robot", command.status()));
      if (command.ok() && uplink_ != nullptr && request.lock_step()) HoldForServer(clock_.now_s(), *context);
      v1::DriveResponse response;
      ToProto(command.value_or(DriveCommand{}), *response.mutable_command());
      response.set_refusal(std::string(command.status().message()));
      if (!stream->Write(response)) break;
    }
    return grpc::Status::OK;
  }

 private:
  absl::StatusOr<DriveCommand> Step(const v1::SensorFrame& proto) {
    COVEY_ASSIGN_OR_RETURN(SensorFrame frame, FromProto(proto, profile_.lidars, profile_.cameras));
    frame.time_s = clock_.Read(frame.time_s);
    if (uplink_ == nullptr) return StepAlone(frame);
    COVEY_RETURN_IF_ERROR(uplink_->CheckRoom());
    const std::optional<Directive> news = uplink_->TakeDirective();
    if (news) directive_ = *news;
    AgentOutput output = agent_.Step(frame, news);
    uplink_->Send(output.status, std::move(output.keyframe));
    if (output.octree) uplink_->Send(OctreeReply{directive_.orders.send_octree, *std::move(output.octree)});
    return output.command;
  }

  // With no server to try again, a task that failed for a silent sensor is withdrawn for a step and then given afresh.
  DriveCommand StepAlone(const SensorFrame& frame) {
    const bool retries = failure_ == GoalFailure::kSensorSilent;
    const AgentOutput output = agent_.Step(frame, retries ? Directive{} : directive_);
    failure_ = output.status.goal_failure;
    if (output.status.halt == Halt::kSensorSilent && failure_ == GoalFailure::kNone) return output.command;
    task_trouble_.Note(failure_ == GoalFailure::kNone
                           ? absl::OkStatus()
                           : absl::AbortedError(std::string("the robot has stopped: ") + NameOf(failure_)));
    return output.command;
  }

  void HoldForServer(double time_s, const grpc::ServerContext& context) {
    while (!uplink_->AwaitServer(time_s - kMaxServerLagS, kCancelCheckPeriod) && !context.IsCancelled()) {
    }
  }

  std::mutex mutex_;  // Guards the rest, for the whole of a stream.
  Agent& agent_;
  Uplink* uplink_;       // Null if there is no server.
  Directive directive_;  // The newest.
  const RobotProfile& profile_;
  DriverClock clock_;
  GoalFailure failure_ = GoalFailure::kNone;
  Trouble task_trouble_{"the robot is under way again"};
};

}  // namespace

Service MakeRobotService(Agent& agent, Uplink& uplink, const RobotProfile& profile) {
  return std::make_shared<RobotService>(agent, &uplink, Directive{}, profile);
}

Service MakeRobotService(Agent& agent, Directive directive, const RobotProfile& profile) {
  return std::make_shared<RobotService>(agent, nullptr, std::move(directive), profile);
}

}  // namespace covey
