#include "shared/rpc/transport.h"

#include <absl/strings/str_cat.h>
#include <absl/synchronization/mutex.h>
#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "shared/rpc/limits.h"
#include "shared/rpc/standard_services.h"
#include "shared/rpc/tls.h"
#include "shared/rpc/tls_probe.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using std::chrono::system_clock;  // gRPC takes no other.

constexpr auto kDialTimeout = std::chrono::seconds(5);
constexpr auto kStopCheckPeriod = std::chrono::milliseconds(100);
constexpr auto kHealthCheckPeriod = std::chrono::milliseconds(250);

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
    EnableStandardServices();
    // Every failure comes back as a status, and the libraries' own pages about it would bury that one line.
    if (std::getenv("GRPC_VERBOSITY") != nullptr) return;  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    gpr_set_log_function([](gpr_log_func_args* /*line*/) {});
    google::protobuf::SetLogHandler(nullptr);
  });
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(std::string_view program, const Address& address,
                                                           const std::shared_ptr<grpc::ChannelCredentials>& credentials,
                                                           const std::stop_token& stop) {
  grpc::ChannelArguments arguments;
  for (const auto& [name, value] : kKeepAlive) arguments.SetInt(name, value);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);          // $http_proxy is meant for the web, not for the robots.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // Or this attempt would inherit the last one's back-off.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetMaxReceiveMessageSize(kMaxResponseBytes);
  std::shared_ptr<grpc::Channel> channel =
      grpc::CreateCustomChannel(absl::StrCat("dns:///", address.ToString()), credentials, arguments);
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

// The verdict on the far end's certificate, which one of gRPC's threads gives.
struct Handshake {
  std::mutex mutex;  // Guards `peer`.
  std::optional<absl::StatusOr<Certificate>> peer;
};

absl::StatusOr<Certificate> JudgePeer(const TlsFiles& files, Role role, const Address& address,
                                      const std::string& pem) {
  COVEY_ASSIGN_OR_RETURN(Certificate peer, Verify(files.trust, pem));
  const Holder robot{Role::kRobot, files.own.holder.name};
  if (role == Role::kServer ? peer.holder.role != role : peer.holder != robot) {
    return absl::UnauthenticatedError(absl::StrCat("it has the certificate of ", peer.holder.ToString(), ", not of ",
                                                   role == Role::kServer ? "a server" : robot.ToString(),
                                                   "; check the address"));
  }
  if (role == Role::kServer) COVEY_RETURN_IF_ERROR(CheckHost(peer, address.host));
  return peer;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Start(const Address& address, std::vector<Service> services,
                                                          int max_request_bytes, const Tls& tls) {
  SetUpLibraries();
  COVEY_RETURN_IF_ERROR(CheckCanListen(address));
  Address bound = address;
  grpc::ServerBuilder builder;
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  for (const auto& [name, value] : kKeepAlive) builder.AddChannelArgument(name, value);
  builder.SetMaxReceiveMessageSize(max_request_bytes);
  auto credentials = tls ? ListenerCredentials(tls) : grpc::InsecureServerCredentials();
  builder.AddListeningPort(absl::StrCat("dns:///", address.ToString()), credentials, &bound.port);
  for (const Service& service : services) builder.RegisterService(service.get());
  if (tls) GuardStandardServices(builder, tls);
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (!server) return absl::UnavailableError(absl::StrCat("cannot listen on ", address.ToString()));
  auto listener = std::make_unique<Listener>(std::move(services), std::move(server), std::move(bound));
  listener->credentials_ = std::move(credentials);
  return listener;
}

Listener::Listener(std::vector<Service> services, std::unique_ptr<grpc::Server> server, Address address)
    : services_(std::move(services)), server_(std::move(server)), address_(std::move(address)) {}

Listener::~Listener() { server_->Shutdown(system_clock::now()); }

void Listener::ReportHealth(const std::function<bool()>& is_healthy, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any stopped;
  for (bool serving = true; !stop.stop_requested();) {
    // gRPC tells every watcher of each call, whether or not anything has changed.
    if (is_healthy() != serving) {
      serving = !serving;
      server_->GetHealthCheckService()->SetServingStatus(serving);
    }
    stopped.wait_for(lock, stop, kHealthCheckPeriod, [] { return false; });
  }
}

absl::StatusOr<std::shared_ptr<grpc::Channel>> Dial(std::string_view program, const Address& address,
                                                    const std::stop_token& stop) {
  SetUpLibraries();
  auto channel = OpenChannel(program, address, grpc::InsecureChannelCredentials(), stop);
  if (channel.ok() || stop.stop_requested() || AnswersInTls(address) != true) return channel;
  return absl::UnauthenticatedError(absl::StrCat(std::string(program), " at ", address.ToString(),
                                                 " needs TLS; give --tls a folder that `covey pki issue` made"));
}

std::unique_ptr<PeerWatch> DialledPeer::Watch(std::function<void()> on_lapse) const {
  return tls ? std::make_unique<PeerWatch>(tls, certificate, std::move(on_lapse)) : nullptr;
}

absl::StatusOr<DialledPeer> DialPeer(Role role, const Address& address, const Tls& tls, const std::stop_token& stop) {
  const char* const program = role == Role::kServer ? "covey-server" : "covey-agent";
  if (!tls) {
    COVEY_ASSIGN_OR_RETURN(std::shared_ptr<grpc::Channel> channel, Dial(program, address, stop));
    return DialledPeer{.channel = std::move(channel)};
  }
  SetUpLibraries();
  COVEY_RETURN_IF_ERROR(tls->CheckOwn());
  const auto handshake = std::make_shared<Handshake>();
  // It is weak since gRPC may keep the judge for longer than the program lives.
  const auto judge = [handshake, weak = std::weak_ptr(tls), role, address](const std::string& pem) {
    const Tls held = weak.lock();
    const std::scoped_lock lock(handshake->mutex);
    handshake->peer = held ? JudgePeer(*held->files(), role, address, pem) : absl::CancelledError();
    return handshake->peer->status();
  };
  auto channel = OpenChannel(program, address, DiallerCredentials(*tls->files(), judge), stop);
  std::unique_lock lock(handshake->mutex);
  const std::optional<absl::StatusOr<Certificate>> peer = handshake->peer;
  lock.unlock();

  const std::string place = absl::StrCat(program, " at ", address.ToString());
  if (peer) COVEY_RETURN_IF_ERROR(At(place, peer->status()));
  if (peer && channel.ok()) return DialledPeer{*std::move(channel), tls, **peer};
  if (peer) {
    return absl::UnavailableError(place +
                                  " did not finish the handshake; if this lasts, check its clock and that "
                                  "this certificate is of a role that may call it");
  }
  if (!channel.ok() && (stop.stop_requested() || AnswersInTls(address) != false)) return channel.status();
  return absl::UnauthenticatedError(place + " does not speak TLS; start it with --tls, or dial it without");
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
