#include "server/mapping/forgetting.h"

#include <map>
#include <string_view>

namespace covey {
namespace {

std::optional<Renumbering> ChooseOldPasses(const Atlas& atlas, size_t keyframes) {
  struct Tally {
    size_t newer = 0;
    size_t old = 0;
  };
  std::map<std::string_view, Tally> tallies;
  std::vector<bool> leads_to_pass(atlas.tracks.size());
  std::vector<bool> is_old(atlas.size());
  bool is_due = false;
  for (SubmapId id = atlas.size() - 1; id >= 0; --id) {
    const PlacedSubmap& submap = atlas.submaps[id];
    // The last of a run of passes stays, since the submap after it hangs in the graph by it.
    const bool may_go = leads_to_pass[submap.track];
    leads_to_pass[submap.track] = submap.is_pass;
    if (!submap.is_pass) continue;
    Tally& tally = tallies[atlas.tracks[submap.track].robot];
    is_old[id] = may_go && tally.newer >= keyframes;
    (is_old[id] ? tally.old : tally.newer) += may_go ? submap.content->views().size() : 0;
    is_due = is_due || tally.old > keyframes / 10;
  }
  if (!is_due) return std::nullopt;
  Renumbering ids(atlas.size());
  for (SubmapId id = 0, next = 0; id < atlas.size(); ++id) {
    if (!is_old[id]) ids[id] = next++;
  }
  return ids;
}

}  // namespace

std::optional<Renumbering> ForgetOldPasses(Atlas& atlas, size_t keyframes) {
  std::optional<Renumbering> ids = ChooseOldPasses(atlas, keyframes);
  if (!ids) return std::nullopt;
  std::vector<PlacedSubmap> all = std::exchange(atlas.submaps, {});
  for (PlacedSubmap& submap : all) {
    if (submap.previous && !(*ids)[*submap.previous]) submap.previous = all[*submap.previous].previous;
  }
  atlas.roots.clear();
  for (size_t id = 0; id < all.size(); ++id) {
    if (!(*ids)[id]) continue;
    PlacedSubmap& submap = all[id];
    if (submap.previous) submap.previous = (*ids)[*submap.previous];
    if (submap.host) submap.host = (*ids)[*submap.host];
    if (!submap.previous) atlas.roots.push_back(atlas.size());
    atlas.submaps.push_back(std::move(submap));
  }
  const auto renumber = [&](SubmapId& id) { return Renumber(*ids, id); };
  for (Track& track : atlas.tracks) RenumberEach(track.submaps, renumber);
  RenumberEach(atlas.anchors, renumber);
  RenumberEach(atlas.loops, [&](Loop& loop) { return renumber(loop.from) && renumber(loop.to); });
  ++atlas.revision;
  return ids;
}

}  // namespace covey
