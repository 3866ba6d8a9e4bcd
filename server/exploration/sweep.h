// The back-up to the RRTs: it looks at every cell of each tile that changes, so it misses nothing.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "server/exploration/frontier.h"

namespace covey {

class FrontierSweep {
 public:
  // Returns the frontier points of the whole terrain. `changed` is what its last update returned, and every update must
  // be followed by a sweep.
  std::vector<Point2> Update(const Terrain& terrain, std::span<const Tile> changed, const FrontierOptions& options);

 private:
  // These need no anchors: when a submap moves, the tiles under it change and are swept again.
  std::map<Cell, std::vector<Point2>> points_by_tile_;
};

}  // namespace covey
