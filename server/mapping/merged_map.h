// One map's occupancy, drawn from its submaps and kept up with them.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "server/mapping/atlas.h"
#include "server/mapping/map_snapshot.h"
#include "server/mapping/obstacle_layer.h"
#include "shared/grid/evidence_grid.h"

namespace covey {

class MergedMap {
 public:
  MergedMap(MapId id, double resolution_m) : id_(id), evidence_(resolution_m), obstacles_(id, resolution_m) {}

  // Draws new keyframes, and draws again only the tiles under submaps that have moved.
  std::shared_ptr<const MapSnapshot> Snapshot(const Atlas& atlas, const SubmapFrames& frames,
                                              std::span<const ObstacleSighting> sightings = {});

  // The next snapshot is drawn from nothing, so that it shows even the smallest move.
  void Invalidate();

 private:
  struct Drawn {
    Pose2 map_from_submap;
    size_t views = 0;
    std::set<Cell> tiles;
  };

  void EraseMoved(const Atlas& atlas);
  void DrawNew(const Atlas& atlas);
  std::shared_ptr<const MapSnapshot> Assemble(const SubmapFrames& frames) const;

  MapId id_;
  EvidenceGrid evidence_;
  ObstacleLayer obstacles_;
  std::map<SubmapId, Drawn> drawn_;
  std::set<Cell> changed_;  // Since the last snapshot.
  std::shared_ptr<const MapSnapshot> last_;
};

}  // namespace covey
