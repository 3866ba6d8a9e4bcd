// The ways in which two maps, with nothing known of where either is, could lie on one another.
#pragma once

#include <vector>

#include "server/mapping/atlas.h"

namespace covey {

struct MapAlignment {
  std::vector<Loop> loops;  // Each from a submap of one map to a submap of the other, the surest first.
  int pinned = 0;           // How many of them the surfaces hold in every direction.
  double share = 0;         // Of the smaller map's submaps, those that have a loop.
  double agreeing = 0;      // As in `Fit`, over the whole overlap.
  double conflicting = 0;
};

// Searches one map for a few `probes` spread through the other, and follows each match out over the whole overlap.
// Returns those that nothing contradicts, the greatest overlap first.
std::vector<MapAlignment> AlignMaps(const Atlas& atlas, MapId a, MapId b, int probes);

// Whether the first has a wide overlap and no rival.
bool IsOnlyAlignment(const std::vector<MapAlignment>& alignments);

}  // namespace covey
