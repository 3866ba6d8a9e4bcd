// A map drawn scan by scan, which remembers who first saw each cell, and when.
#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "server/mapping/underlay.h"
#include "shared/grid/evidence_grid.h"

namespace covey {

// Who saw a cell first, and in which step of the replay. The default is for what was known without the mission.
struct FirstSight {
  uint16_t robot = 0;  // From 1.
  uint8_t step = 0;

  bool operator==(const FirstSight&) const = default;
};

struct SeenCell {
  Occupancy occupancy = Occupancy::kUnknown;
  FirstSight first;

  bool operator==(const SeenCell&) const = default;
};

// So many equal pixels in a row.
struct SeenRun {
  int length = 0;
  SeenCell cell;
};

struct DiscoveryPicture {
  GridLayout layout;
  std::vector<SeenRun> runs;  // Row after row, from the least y.
};

class Discovery {
 public:
  // What `saved` shows, if it is given, was known already.
  Discovery(double resolution_m, const FloorPlan* saved);

  // Call in order of time.
  void Insert(const PackedScan& scan, const Pose2& map_from_body, FirstSight sight);

  // Visits every cell that is free or occupied in the end. Cell (0, 0) is at the map's origin.
  void ForEachKnown(absl::FunctionRef<void(Cell, const SeenCell&)> visit) const;

  // Cells are merged until both bounds hold. No wall is lost to that.
  DiscoveryPicture Picture(size_t most_pixels, size_t most_runs) const;

 private:
  static constexpr int kSide = EvidenceGrid::kTileCells;
  struct SightTile {
    std::array<FirstSight, size_t{kSide} * kSide> first{};
    std::array<bool, size_t{kSide} * kSide> seen{};
  };

  void VisitTile(Cell tile, absl::FunctionRef<void(Cell, const SeenCell&)> visit) const;

  EvidenceGrid evidence_;
  std::unique_ptr<const Underlay> underlay_;  // Null for none.
  std::map<Cell, SightTile> sights_;
};

}  // namespace covey
