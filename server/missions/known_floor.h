// Keeping routes off floor that nobody has seen.
#pragma once

#include <memory>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "server/traffic/terrain.h"

namespace covey {

// `map`, with all that is unknown as a wall, except around `ends`: a robot does not see the floor that it stands on.
std::shared_ptr<const MapSnapshot> KnownFloorOf(const MapSnapshot& map, const std::vector<Disc>& ends);

}  // namespace covey
