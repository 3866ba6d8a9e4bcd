// One map's occupancy, drawn from its submaps and kept up with them.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <vector>

#include "server/mapping/atlas.h"
#include "server/mapping/map_snapshot.h"
#include "server/mapping/obstacle_layer.h"
#include "server/mapping/underlay.h"
#include "shared/grid/evidence_grid.h"

namespace covey {

class MergedMap {
 public:
  MergedMap(MapId id, double resolution_m, std::shared_ptr<const Underlay> underlay = nullptr)
      : id_(id), underlay_(std::move(underlay)), evidence_(resolution_m), obstacles_(id, resolution_m) {}

  // Draws new keyframes, and draws again only the tiles under submaps that have moved.
  std::shared_ptr<const MapSnapshot> Snapshot(const Atlas& atlas, const SubmapFrames& frames,
                                              std::span<const ObstacleSighting> sightings = {});

  // The next snapshot is drawn from nothing, so that it shows even the smallest move.
  void Invalidate() { is_invalid_ = true; }

  // Call before `sightings` follows too. What the forgotten submaps drew stays until its tile is drawn again.
  void Follow(const Renumbering& ids, std::span<const ObstacleSighting> sightings);

 private:
  struct Drawn {
    Pose2 map_from_submap;
    size_t views = 0;
    std::set<Cell> tiles;
  };

  // Keyframes of one submap that were drawn one after another.
  struct Stroke {
    SubmapId submap = 0;
    size_t first = 0;
    size_t count = 0;
  };

  void RedrawMoved(const Atlas& atlas);
  void Draw(const Stroke& stroke, const Atlas& atlas, const std::set<Cell>* only);
  void DrawNew(const Atlas& atlas);
  std::shared_ptr<const MapSnapshot> Assemble(const SubmapFrames& frames) const;

  MapId id_;
  std::shared_ptr<const Underlay> underlay_;  // Null for none.
  EvidenceGrid evidence_;
  ObstacleLayer obstacles_;
  std::map<SubmapId, Drawn> drawn_;
  std::vector<Stroke> strokes_;  // In order, which every redrawing keeps, so that old scans cannot shut a door again.
  bool is_invalid_ = false;
  std::set<Cell> changed_;  // Since the last snapshot.
  std::shared_ptr<const MapSnapshot> last_;
};

}  // namespace covey
