// Who may drive through an agent whose port has TLS.
#pragma once

#include "shared/rpc/transport.h"

namespace covey {

// `service`, a `RobotService`, for only the driver that has the name of the robot in `tls`, and for only as long as its
// certificate holds. Any call that is not named here is refused. Without `tls`, it is `service` itself.
Service GuardRobotService(Service service, Tls tls);

}  // namespace covey
