// Listening and dialling with gRPC, set up the same way in every program.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <memory>
#include <stop_token>
#include <string_view>
#include <vector>

#include "shared/pki/credentials.h"
#include "shared/rpc/address.h"
#include "shared/rpc/limits.h"

namespace grpc {
class Channel;
class Server;
class ServerCredentials;
class Service;
class Status;
}  // namespace grpc

namespace covey {

// Shared, so that whoever only passes one on need not include gRPC.
using Service = std::shared_ptr<grpc::Service>;

// Serves until it is destroyed, which cancels the calls under way and waits for their handlers.
class Listener {
 public:
  // No port is ever shared with another process. With `tls`, a caller needs a certificate of the same authority,
  // and what it may then do is for the services to say. gRPC's health and reflection are served beside them.
  static absl::StatusOr<std::unique_ptr<Listener>> Start(const Address& address, std::vector<Service> services,
                                                         int max_request_bytes = kMaxRequestBytes, const Tls& tls = {});
  Listener(std::vector<Service> services, std::unique_ptr<grpc::Server> server, Address address);
  ~Listener();

  // With the port that was chosen, if it was asked for any.
  const Address& address() const { return address_; }

  // Answers gRPC's health checks by `is_healthy`, which it asks on this thread several times a second, until `stop`.
  // Without this, the answer is always SERVING.
  void ReportHealth(const std::function<bool()>& is_healthy, const std::stop_token& stop);

 private:
  std::shared_ptr<grpc::ServerCredentials> credentials_;  // The server calls them, and does not own them.
  std::vector<Service> services_;
  std::unique_ptr<grpc::Server> server_;
  Address address_;
};

// Makes one attempt to connect to `program`, such as "covey-server". It returns at once if nothing listens there, and
// within seconds if nothing answers. A channel whose peer falls silent fails its calls, also within seconds.
absl::StatusOr<std::shared_ptr<grpc::Channel>> Dial(std::string_view program, const Address& address,
                                                    const std::stop_token& stop = {});

struct DialledPeer {
  std::shared_ptr<grpc::Channel> channel;
  Tls tls;
  Certificate certificate;  // Only with TLS.

  // Null without TLS.
  std::unique_ptr<PeerWatch> Watch(std::function<void()> on_lapse) const;
};

// As `Dial`, with `tls` if there is any. The peer must be the server, at a host that its certificate names; or for
// `Role::kRobot`, the robot whose name `tls` has. Nothing is sent to one that is not.
absl::StatusOr<DialledPeer> DialPeer(Role role, const Address& address, const Tls& tls,
                                     const std::stop_token& stop = {});

// Whether a stream that ended with `status` was cut, or closed, rather than refused.
bool IsLostConnection(const absl::Status& status);

// The error for a peer that speaks gRPC but does not know the call.
absl::Status NotThatProgram(std::string_view program, const Address& address);

// A trailer on an error that the server gave, and not the network.
inline constexpr const char* kAnsweredTrailer = "covey-answered";

// The two libraries share their codes.
grpc::Status ToGrpc(const absl::Status& status);
absl::Status FromGrpc(const grpc::Status& status);

}  // namespace covey
