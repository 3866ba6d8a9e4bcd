// What operators can ask of the server.
#pragma once

#include "server/site/site.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.OperatorService`. `site` must outlive it.
Service MakeOperatorService(Site& site);

}  // namespace covey
