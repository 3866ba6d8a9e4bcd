#include "sim/daemon/agent_link.h"

#include <absl/strings/str_cat.h>
#include <grpcpp/channel.h>

#include <functional>
#include <optional>
#include <utility>

#include "covey/v1/robot.grpc.pb.h"
#include "shared/process/stop_signal.h"
#include "shared/rpc/robot_messages.h"
#include "shared/rpc/transport.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr auto kRedialPause = std::chrono::milliseconds(200);

std::string Describe(const Address& agent) { return "covey-agent at " + agent.ToString(); }

absl::Status Explain(const absl::Status& ending, const Address& agent) {
  if (IsLostConnection(ending)) return absl::UnavailableError("lost the link to " + Describe(agent));
  if (absl::IsUnimplemented(ending)) return NotThatProgram("covey-agent", agent);
  return At(Describe(agent), ending);
}

}  // namespace

struct AgentLink::Stream {
  std::unique_ptr<v1::RobotService::Stub> stub;
  grpc::ClientContext context;
  std::optional<std::stop_callback<std::function<void()>>> on_stop;
  std::unique_ptr<grpc::ClientReaderWriter<v1::DriveRequest, v1::DriveResponse>> call;
  std::unique_ptr<PeerWatch> watch;
};

AgentLink::AgentLink(Address agent, std::stop_token stop, Tls tls)
    : agent_(std::move(agent)),
      stop_(std::move(stop)),
      tls_(std::move(tls)),
      trouble_("linked to " + Describe(agent_)) {
  DialAfter({});
}

AgentLink::AgentLink(AgentLink&& other) noexcept = default;
AgentLink::~AgentLink() = default;

void AgentLink::AwaitDial() const {
  if (dialling_.valid()) dialling_.wait();
}

bool AgentLink::Poll() {
  if (stream_) return true;
  if (dialling_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return false;
  Dialled dialled = dialling_.get();
  if (dialled.ok()) {
    stream_ = *std::move(dialled);
  } else {
    GiveUp(dialled.status());
  }
  return stream_ != nullptr;
}

void AgentLink::Send(const SensorFrame& frame, bool lock_step) {
  v1::DriveRequest request;
  ToProto(frame, *request.mutable_frame());
  request.set_lock_step(lock_step);
  stream_->call->Write(request);  // If it fails, so will the read.
}

DriveCommand AgentLink::Receive() {
  if (!stream_) return {};
  v1::DriveResponse response;
  if (!stream_->call->Read(&response)) {
    GiveUp(Explain(FromGrpc(stream_->call->Finish()), agent_));
    return {};
  }
  absl::StatusOr<DriveCommand> command = FromProto(response.command());
  if (!response.refusal().empty()) command = absl::InvalidArgumentError(response.refusal());
  trouble_.Note(command.ok() ? absl::OkStatus() : At(Describe(agent_), command.status()));
  return command.value_or(DriveCommand{});
}

void AgentLink::DialAfter(std::chrono::milliseconds pause) {
  dialling_ = std::async(std::launch::async, [pause, agent = agent_, stop = stop_, tls = tls_]() -> Dialled {
    SleepFor(pause, stop);
    COVEY_ASSIGN_OR_RETURN(const DialledPeer peer, DialPeer(Role::kRobot, agent, tls, stop));
    auto stream = std::make_unique<Stream>();
    stream->stub = v1::RobotService::NewStub(peer.channel);
    stream->watch = peer.Watch([context = &stream->context] { context->TryCancel(); });
    stream->on_stop.emplace(stop, [context = &stream->context] { context->TryCancel(); });
    stream->call = stream->stub->Drive(&stream->context);
    return stream;
  });
}

void AgentLink::GiveUp(const absl::Status& cause) {
  if (!stop_.stop_requested()) trouble_.Note({cause.code(), absl::StrCat(cause.message(), " (still trying)")});
  stream_.reset();
  DialAfter(kRedialPause);
}

}  // namespace covey
