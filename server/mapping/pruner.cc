#include "server/mapping/pruner.h"

#include <algorithm>
#include <utility>

#include "shared/grid/evidence_grid.h"

namespace covey {
namespace {

constexpr double kNewFloorWorthKeepingM2 = 0.25;
constexpr double kChangeWorthKeepingM = 0.5;  // Of wall.
constexpr double kSameSpotM = 3;
constexpr int kMostAtOneSpot = 6;

struct Novelty {
  double floor_m2 = 0;
  double wall_m = 0;
};

// Poses and ranges are a cell or two out, so a cell differs only if all those round it do.
Novelty NoveltyOf(const PlacedSubmap& submap, const OccupancyGrid& before) {
  constexpr int kSlack = 2;
  constexpr int kCells = EvidenceGrid::kTileCells;
  const double cell_m = before.layout().resolution_m;
  EvidenceGrid own(cell_m);
  for (const Submap::View& view : submap.content->views()) {
    for (const PackedScan& scan : view.keyframe->scans)
      own.Insert(scan, submap.map_from_submap * view.submap_from_body);
  }
  const auto was = [&](const Point2& point) {
    return before.ValueOr(before.layout().CellAt(point), Occupancy::kUnknown);
  };
  const auto is = [&](const Point2& point) { return own.At(point); };
  const auto all_round = [&](const Point2& centre, const auto& read, Occupancy value) {
    for (int y = -kSlack; y <= kSlack; ++y) {
      for (int x = -kSlack; x <= kSlack; ++x) {
        if (read(centre + Point2(x, y) * cell_m) != value) return false;
      }
    }
    return true;
  };
  Novelty novelty;
  for (const auto& [tile, cells] : own.tiles()) {
    for (int index = 0; index < kCells * kCells; ++index) {
      const Cell cell{index % kCells, index / kCells};
      const Point2 centre = Point2(tile.x * kCells + cell.x + 0.5, tile.y * kCells + cell.y + 0.5) * cell_m;
      const Occupancy now = cells.At(cell);
      if (now == Occupancy::kUnknown || now == was(centre)) continue;
      if (now == Occupancy::kFree && all_round(centre, was, Occupancy::kUnknown)) novelty.floor_m2 += cell_m * cell_m;
      const bool has_gone = was(centre) == Occupancy::kOccupied && all_round(centre, is, Occupancy::kFree);
      if (has_gone || all_round(centre, was, Occupancy::kFree)) novelty.wall_m += cell_m;
    }
  }
  return novelty;
}

}  // namespace

void Pruner::SetKeeping(TrackId track, Keeping keeping) {
  keeping_[track] = keeping;
  if (atlas_.tracks[track].submaps.empty()) return;
  const auto trial = trials_.find(atlas_.tracks[track].submaps.back());
  if (trial == trials_.end()) return;
  trial->second.keeping = std::min(trial->second.keeping, keeping);
  if (keeping != Keeping::kAll) return;
  atlas_.KeepForGood(trial->first);
  trials_.erase(trial);
}

bool Pruner::WantsMapBefore(TrackId track, const Keyframe& next) const {
  const auto keeping = keeping_.find(track);
  const std::vector<SubmapId>& own = atlas_.tracks[track].submaps;
  return keeping != keeping_.end() && keeping->second != Keeping::kAll && !own.empty() &&
         atlas_.submaps[own.back()].content->views().back().keyframe->submap != next.submap;
}

void Pruner::Begin(SubmapId submap, std::shared_ptr<const MapSnapshot> before) {
  const PlacedSubmap& own = atlas_.submaps[submap];
  if (atlas_.tracks[own.track].submaps.size() == 1) EndTrialsOfEarlierBoots(atlas_.tracks[own.track]);
  if (before && before->id == own.map) {
    trials_[submap] = {std::move(before), keeping_[own.track]};
  } else {
    atlas_.KeepForGood(submap);
  }
}

// The last submap of a boot never closes, and its trial would hold a whole map for ever.
void Pruner::EndTrialsOfEarlierBoots(const Track& track) {
  for (const Track& earlier : atlas_.tracks) {
    if (earlier.robot != track.robot || earlier.boot == track.boot || earlier.submaps.empty()) continue;
    if (trials_.erase(earlier.submaps.back()) > 0) atlas_.KeepForGood(earlier.submaps.back());
  }
}

bool Pruner::judging() const {
  return std::ranges::any_of(trials_, [](const auto& entry) { return !entry.second.before; });
}

void Pruner::Update(std::vector<Job>& jobs) {
  for (auto& entry : trials_) {
    const SubmapId id = entry.first;
    Trial& trial = entry.second;
    if (!trial.before || IsOpen(id)) continue;
    auto judge = [this, id, submap = atlas_.submaps[id], trial]() -> Completion {
      return [this, id, keeping = trial.keeping, novelty = NoveltyOf(submap, trial.before->grid)] {
        trials_.erase(id);
        const bool shows_change =
            keeping == Keeping::kChanges && novelty.wall_m >= kChangeWorthKeepingM && !IsCrowded(id);
        if (novelty.floor_m2 < kNewFloorWorthKeepingM2 && !shows_change) {
          redundant_.insert(id);
        } else {
          atlas_.KeepForGood(id);
        }
      };
    };
    trial.before.reset();
    jobs.push_back({"pruning", std::move(judge)});
  }
}

void Pruner::Prune() {
  for (const SubmapId id : std::exchange(condemned_, {})) atlas_.Retire(id, std::nullopt);
  for (const SubmapId id : redundant_) {
    PlacedSubmap& submap = atlas_.submaps[id];
    const std::optional<SubmapId> host = submap.pinned() ? std::nullopt : HostFor(id);
    submap.is_pass = !submap.retired && (submap.pinned() || host);
    if (submap.is_pass) {
      atlas_.Retire(id, host);
    } else {
      atlas_.KeepForGood(id);
    }
  }
  redundant_.clear();
}

bool Pruner::HasKept(MapId map) const {
  constexpr size_t kFewestViews = 4;  // A robot that stands makes a keyframe now and then.
  return std::ranges::any_of(atlas_.SubmapsOf(map), [&](SubmapId id) {
    const auto trial = trials_.find(id);
    const bool may_stay = IsKept(id) || (trial != trials_.end() && trial->second.keeping == Keeping::kChanges);
    return may_stay && atlas_.submaps[id].content->views().size() >= atlas_.submaps[id].spent_views + kFewestViews;
  });
}

bool Pruner::IsKept(SubmapId submap) const {
  return !atlas_.submaps[submap].retired && !trials_.contains(submap) && !redundant_.contains(submap);
}

bool Pruner::IsCrowded(SubmapId submap) const {
  const PlacedSubmap& own = atlas_.submaps[submap];
  return kMostAtOneSpot <= std::ranges::count_if(atlas_.submaps, [&](const PlacedSubmap& other) {
           return other.map == own.map && !other.retired && (other.middle() - own.middle()).norm() < kSameSpotM;
         });
}

// The nearest older submap that stays and has a loop with it. With none, it still holds the graph together.
std::optional<SubmapId> Pruner::HostFor(SubmapId submap) const {
  std::vector<SubmapId> partners;
  for (const Loop& loop : atlas_.loops) {
    const SubmapId other = loop.from + loop.to - submap;
    if (std::max(loop.from, loop.to) == submap && IsKept(other)) partners.push_back(other);
  }
  if (partners.empty()) return std::nullopt;
  return atlas_.Nearest(partners, atlas_.submaps[submap].middle());
}

}  // namespace covey
