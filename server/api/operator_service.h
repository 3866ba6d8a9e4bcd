// What operators can ask of the server.
#pragma once

#include <memory>

#include "server/api/gatehouse.h"
#include "server/site/site.h"
#include "shared/rpc/transport.h"

namespace covey {

// `covey.v1.OperatorService`. `site` must outlive it. The default `gate` has no TLS.
Service MakeOperatorService(Site& site, std::shared_ptr<Gatehouse> gate = {});

}  // namespace covey
