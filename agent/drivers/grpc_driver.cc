#include "agent/drivers/grpc_driver.h"

#include <chrono>
#include <mutex>
#include <string>
#include <utility>

#include "agent/drivers/driver_clock.h"
#include "covey/v1/robot.grpc.pb.h"
#include "shared/process/trouble.h"
#include "shared/rpc/robot_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kMaxServerLagS = 1;
constexpr auto kCancelCheckPeriod = std::chrono::milliseconds(100);

class RobotService final : public v1::RobotService::Service {
 public:
  RobotService(Stepper stepper, const RobotProfile& profile) : stepper_(std::move(stepper)), profile_(profile) {}

  grpc::Status Drive(grpc::ServerContext* context,
                     grpc::ServerReaderWriter<v1::DriveResponse, v1::DriveRequest>* stream) override {
    const std::unique_lock driving(mutex_, std::try_to_lock);
    if (!driving) return ToGrpc(absl::AlreadyExistsError("it drives a robot already; start one agent for each robot"));
    clock_.BeginStream();
    Trouble trouble("the robot's frames are usable again");
    for (v1::DriveRequest request; stream->Read(&request);) {
      const absl::StatusOr<DriveCommand> command = Step(request.frame());
      trouble.Note(At("stopping the robot", command.status()));
      if (command.ok() && stepper_.uplink() != nullptr && request.lock_step()) HoldForServer(clock_.now_s(), *context);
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
    return stepper_.Step(frame);
  }

  void HoldForServer(double time_s, const grpc::ServerContext& context) {
    while (!stepper_.uplink()->AwaitServer(time_s - kMaxServerLagS, kCancelCheckPeriod) && !context.IsCancelled()) {
    }
  }

  std::mutex mutex_;  // Guards the rest, for the whole of a stream.
  Stepper stepper_;
  const RobotProfile& profile_;
  DriverClock clock_;
};

}  // namespace

Service MakeRobotService(Stepper stepper, const RobotProfile& profile) {
  return std::make_shared<RobotService>(std::move(stepper), profile);
}

Service MakeRobotService(Agent& agent, Uplink& uplink, const RobotProfile& profile) {
  return MakeRobotService(Stepper(agent, uplink), profile);
}

Service MakeRobotService(Agent& agent, Directive directive, const RobotProfile& profile) {
  return MakeRobotService(Stepper(agent, std::move(directive)), profile);
}

}  // namespace covey
