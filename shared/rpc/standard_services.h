// gRPC's own services, health and reflection, which every listener has.
#pragma once

#include "shared/pki/credentials.h"

namespace grpc {
class ServerBuilder;
}

namespace covey {

// Call it before any builder is made.
void EnableStandardServices();

// Has them refuse a caller whose certificate has lapsed or been revoked, which the handshake does not see to.
void GuardStandardServices(grpc::ServerBuilder& builder, Tls tls);

}  // namespace covey
