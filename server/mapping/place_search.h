// Finds every place, in a wide window, where one submap and its neighbours would fit.
#pragma once

#include <span>
#include <vector>

#include "server/mapping/atlas.h"
#include "server/mapping/patch.h"
#include "shared/matching/peak_search.h"

namespace covey {

struct Place {
  SubmapId partner = 0;  // The submap nearest to it, which `fit` is measured from.
  Fit fit;
  Pose2 map_from_query;

  double Merit() const;
  bool IsSameAs(const Place& other) const;
};

// Whether the first of `places` is good, is held in every direction, and has no rival.
bool IsOnlyPlace(std::span<const Place> places);

class PlaceSearch {
 public:
  PlaceSearch(const Atlas& atlas, SubmapId query)
      : atlas_(atlas), query_(query), own_(atlas, atlas.WithNeighbours(query)) {}

  // Searches the submaps `among`, none of them next to the query. Best first.
  std::vector<Place> Find(std::span<const SubmapId> among, const SearchWindow& window) const;
  Fit WeighAt(std::span<const SubmapId> among, const Pose2& map_from_query) const;
  // Whether the query fits about as well anywhere else round about, at any yaw.
  bool HasTwin(const Place& place) const;

 private:
  SubmapId PartnerAt(std::span<const SubmapId> among, const Pose2& map_from_query) const;
  Patch PatchRound(SubmapId partner) const;

  const Atlas& atlas_;
  SubmapId query_;
  Patch own_;
};

}  // namespace covey
