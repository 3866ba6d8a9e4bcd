// Listening and dialling with gRPC, set up the same way in every program.
#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <stop_token>
#include <string_view>
#include <vector>

#include "shared/rpc/address.h"
#include "shared/rpc/limits.h"

namespace grpc {
class Channel;
class Server;
class Service;
class Status;
}  // namespace grpc

namespace covey {

// Shared, so that whoever only passes one on need not include gRPC.
using Service = std::shared_ptr<grpc::Service>;

// Serves until it is destroyed, which cancels the calls under way and waits for their handlers.
class Listener {
 public:
  // No port is ever shared with another process.
  static absl::StatusOr<std::unique_ptr<Listener>> Start(const Address& address, std::vector<Service> services,
                                                         int max_request_bytes = kMaxRequestBytes);
  Listener(std::vector<Service> services, std::unique_ptr<grpc::Server> server, Address address);
  ~Listener();

  // With the port that was chosen, if it was asked for any.
  const Address& address() const { return address_; }

 private:
  std::vector<Service> services_;
  std::unique_ptr<grpc::Server> server_;
  Address address_;
};

// Makes one attempt to connect to `program`, such as "covey-server". It returns at once if nothing listens there, and
// within seconds if nothing answers. A channel whose peer falls silent fails its calls, also within seconds.
absl::StatusOr<std::shared_ptr<grpc::Channel>> Dial(std::string_view program, const Address& address,
                                                    const std::stop_token& stop = {});

// Whether a stream that ended with `status` was cut, or closed, rather than refused.
bool IsLostConnection(const absl::Status& status);

// The error for a peer that speaks gRPC but does not know the call.
absl::Status NotThatProgram(std::string_view program, const Address& address);

// The two libraries share their codes.
grpc::Status ToGrpc(const absl::Status& status);
absl::Status FromGrpc(const grpc::Status& status);

}  // namespace covey
