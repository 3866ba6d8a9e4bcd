// Keep-out zones on the server. To planning they are obstacles that no robot fits under.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "shared/geometry/polygon.h"

namespace covey {

// A mission's zones with their margin. Routes and agents both keep to these.
std::vector<Polygon> FencedZonesOf(const MissionSpec& spec);

// `map`, with obstacles along the edges of `zones` and on every frontier inside them. It is for a job to call.
std::shared_ptr<const MapSnapshot> WithKeepOut(std::shared_ptr<const MapSnapshot> map, std::span<const Polygon> zones);

}  // namespace covey
