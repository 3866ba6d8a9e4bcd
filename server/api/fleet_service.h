// The server's end of the robots' links.
#pragma once

#include "server/site/site.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.FleetService`. `site` must outlive it.
Service MakeFleetService(Site& site);

}  // namespace covey
