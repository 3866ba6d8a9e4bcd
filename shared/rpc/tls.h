// Mutual TLS for gRPC. The handshake refuses a caller that has no certificate, or a foreign or expired one. Whoever
// serves a call asks `CallerOf` about the rest.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <memory>
#include <string>

#include "shared/pki/credentials.h"

namespace grpc {
class ChannelCredentials;
class ServerContext;
class ServerContextBase;
class ServerCredentials;
}  // namespace grpc

namespace covey {

// Each handshake uses the files that `tls` has by then.
std::shared_ptr<grpc::ServerCredentials> ListenerCredentials(Tls tls);

// The far end is accepted only if `judge` passes its certificate, which nothing else has checked.
std::shared_ptr<grpc::ChannelCredentials> DiallerCredentials(const TlsFiles& files,
                                                             std::function<absl::Status(const std::string& pem)> judge);

// The caller's certificate, if the authority issued it. Ask `CheckStanding` whether it still holds.
absl::StatusOr<Certificate> CallerOf(const grpc::ServerContext& context, const Trust& trust);
absl::StatusOr<Certificate> CallerOf(const grpc::ServerContextBase& context, const Trust& trust);

}  // namespace covey
