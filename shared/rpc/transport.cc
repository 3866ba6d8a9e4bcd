#include "shared/rpc/transport.h"

#include <absl/strings/str_cat.h>
#include <absl/synchronization/mutex.h>
#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <array>
#include <chrono>
#include <cstdlib>
#include <mutex>
#include <string>
#include <utility>

#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using std::chrono::system_clock;  // gRPC takes no other.

constexpr auto kDialTimeout = std::chrono::seconds(5);
constexpr auto kStopCheckPeriod = std::chrono::milliseconds(100);

// Pings find a peer that has vanished without closing its socket, as one does when the Wi-Fi drops.
constexpr std::array<std::pair<const char*, int>, 5> kKeepAlive{{
    {GRPC_ARG_KEEPALIVE_TIME_MS, 3000},
    {GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 10000},
    {GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0},
    {GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0},
    {GRPC_ARG_HTTP2_BDP_PROBE, 0},  // The messages are small, and its pings would be a large share of the traffic.
}};

void SetUpLibraries() {
  static std::once_flag once;
  std::call_once(once, [] {
    // Debian builds Abseil with its debugging on, which tracks every lock that gRPC takes.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    // Every failure comes back as a status, and the libraries' own pages about it would bury that one line.
    if (std::getenv("GRPC_VERBOSITY") != nullptr) return;  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    gpr_set_log_function([](gpr_log_func_args* /*line*/) {});
    google::protobuf::SetLogHandler(nullptr);
  });
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Start(const Address& address, std::vector<Service> services,
                                                          int max_request_bytes) {
  SetUpLibraries();
  COVEY_RETURN_IF_ERROR(CheckCanListen(address));
  Address bound = address;
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  for (const auto& [name, value] : kKeepAlive) builder.AddChannelArgument(name, value);
  builder.SetMaxReceiveMessageSize(max_request_bytes);
  builder.AddListeningPort(absl::StrCat("dns:///", address.ToString()), grpc::InsecureServerCredentials(), &bound.port);
  for (const Service& service : services) builder.RegisterService(service.get());
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) return absl::UnavailableError(absl::StrCat("cannot listen on ", address.ToString()));
  return std::make_unique<Listener>(std::move(services), std::move(server), std::move(bound));
}

Listener::Listener(std::vector<Service> services, std::unique_ptr<grpc::Server> server, Address address)
    : services_(std::move(services)), server_(std::move(server)), address_(std::move(address)) {}

Listener::~Listener() { server_->Shutdown(system_clock::now()); }

absl::StatusOr<std::shared_ptr<grpc::Channel>> Dial(std::string_view program, const Address& address,
                                                    const std::stop_token& stop) {
  SetUpLibraries();
  grpc::ChannelArguments arguments;
  for (const auto& [name, value] : kKeepAlive) arguments.SetInt(name, value);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);          // $http_proxy is meant for the web, not for the robots.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // Or this attempt would inherit the last one's back-off.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetMaxReceiveMessageSize(kMaxResponseBytes);
  std::shared_ptr<grpc::Channel> channel = grpc::CreateCustomChannel(absl::StrCat("dns:///", address.ToString()),
                                                                     grpc::InsecureChannelCredentials(), arguments);
  const auto deadline = system_clock::now() + kDialTimeout;
  grpc_connectivity_state state = channel->GetState(/*try_to_connect=*/true);
  while (state != GRPC_CHANNEL_READY) {
    if (state == GRPC_CHANNEL_TRANSIENT_FAILURE || system_clock::now() > deadline || stop.stop_requested()) {
      return absl::UnavailableError(absl::StrCat("cannot reach ", std::string(program), " at ", address.ToString(),
                                                 "; check that it is running and that the address is right"));
    }
    channel->WaitForStateChange(state, system_clock::now() + kStopCheckPeriod);
    state = channel->GetState(/*try_to_connect=*/true);
  }
  return channel;
}

bool IsLostConnection(const absl::Status& status) {
  return status.ok() || absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsInternal(status) ||
         absl::IsUnknown(status);
}

absl::Status NotThatProgram(std::string_view program, const Address& address) {
  return absl::UnimplementedError(absl::StrCat("what listens at ", address.ToString(), " is not ", std::string(program),
                                               ", or is too old a one; check the address"));
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace covey
