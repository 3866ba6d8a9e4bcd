// The class of each call of `OperatorService`. Only this is served, and a call that it does not name is refused.
#pragma once

#include <memory>

#include "server/api/gatehouse.h"
#include "shared/rpc/transport.h"

namespace covey {

// Passes to `service`, an `OperatorService`, the calls that `gate` admits, and records the commands among them.
Service GuardOperatorService(const Service& service, std::shared_ptr<Gatehouse> gate);

}  // namespace covey
