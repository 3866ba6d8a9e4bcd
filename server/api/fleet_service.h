// The server's end of the robots' links.
#pragma once

#include <memory>

#include "server/api/gatehouse.h"
#include "server/site/site.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.FleetService`. `site` must outlive it. The default `gate` has no TLS.
Service MakeFleetService(Site& site, std::shared_ptr<Gatehouse> gate = {});

}  // namespace covey
