// Finds a robot in a saved map from what it sees, and names a place only when no other would do.
#pragma once

#include <optional>
#include <vector>

#include "agent/localization/glimpse.h"
#include "agent/localization/reference_map.h"
#include "agent/localization/whole_map_search.h"

namespace covey {

class PlaceFinder {
 public:
  // `map` must outlive it.
  explicit PlaceFinder(const ReferenceMap& map) : map_(map), search_(map) {}

  // Forgets what it has seen. `hint`, a `map_from_local`, settles a tie between places that look the same, and is
  // otherwise a place like any other.
  void Restart(const std::optional<Pose2>& hint);
  void set_hint(const Pose2& hint) { hint_ = hint; }

  // Call for each frame that has a scan. Returns `map_from_local` once it is beyond doubt.
  std::optional<Pose2> Update(const Glimpse& glimpse, const Pose2& local_from_body);

  // Call in place of `Update` once the place is known. Now and then it looks for a pose near `map_from_body` that the
  // last few metres fit clearly better: a robot may have gone by a shelf that has moved, until it saw the walls.
  std::optional<Pose2> Review(const Glimpse& glimpse, const Pose2& local_from_body, const Pose2& map_from_body);

  // It has compared what it sees with the whole map, and needs to see more.
  bool baffled() const { return baffled_; }

 private:
  struct Place {
    Pose2 map_from_body;
    Tally tally;
    bool pinned = false;  // The surfaces hold it in every direction, as a bare corridor's do not.
  };

  Place Try(const Glimpse& seen, const Pose2& map_from_body, double most_cost) const;
  std::optional<Place> TryHint(const Glimpse& seen, const Pose2& local_from_body) const;
  std::optional<Pose2> Choose(const Glimpse& seen, const std::vector<Pose2>& starts, bool complete,
                              const std::optional<Place>& hinted) const;

  const ReferenceMap& map_;
  WholeMapSearch search_;
  Glimpses glimpses_;
  std::optional<Pose2> hint_;
  std::optional<Pose2> local_from_searched_;  // While a search is under way.
  bool has_news_ = false;
  int frames_without_news_ = 0;
  int unreviewed_ = 0;
  bool baffled_ = false;
};

}  // namespace covey
