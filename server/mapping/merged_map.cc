#include "server/mapping/merged_map.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <optional>
#include <utility>

#include "server/mapping/reframe.h"

namespace covey {
namespace {

constexpr int kTileCells = EvidenceGrid::kTileCells;
static_assert(kTileCells == MapSnapshot::kTileCells);

// A submap is drawn again when what it saw at this distance has moved by a cell.
constexpr double kRedrawLeverM = 8;

bool AreSame(const SubmapFrames& a, const SubmapFrames& b) {
  if (a.size() != b.size()) return false;
  for (SubmapId id = 0; id < a.size(); ++id) {
    if (a[id].map != b[id].map || a[id].map_from_submap.AsVector() != b[id].map_from_submap.AsVector()) return false;
  }
  return true;
}

// The tiles that hold everything drawn, and every submap of `map`.
GridLayout CoveringTiles(const EvidenceGrid& evidence, const SubmapFrames& frames, MapId map,
                         const Underlay* underlay) {
  const GridLayout lattice = evidence.tile_lattice();
  std::vector<Cell> tiles;
  for (const auto& [tile, cells] : evidence.tiles()) tiles.push_back(tile);
  for (SubmapId id = 0; id < frames.size(); ++id) {
    if (frames[id].map == map) tiles.push_back(lattice.CellAt(frames[id].map_from_submap.position()));
  }
  if (underlay != nullptr) {
    const GridLayout& cells = underlay->grid().layout();
    for (const Cell corner : {Cell{0, 0}, Cell{cells.width - 1, cells.height - 1}}) {
      tiles.push_back(lattice.CellAt(cells.CentreOf(corner)));
    }
  }
  if (tiles.empty()) tiles.emplace_back();
  const auto [left, right] = std::ranges::minmax(tiles, {}, &Cell::x);
  const auto [bottom, top] = std::ranges::minmax(tiles, {}, &Cell::y);
  return {Point2(left.x, bottom.y) * lattice.resolution_m, lattice.resolution_m, right.x - left.x + 1,
          top.y - bottom.y + 1};
}

// Returns how many cells it has made free, less those that it has made otherwise; nothing if the tile was the same.
std::optional<int> CopyTile(const EvidenceGrid::Tile& source, Cell tile, const Underlay* underlay,
                            OccupancyGrid& grid) {
  std::optional<int> freed;
  for (int y = 0; y < kTileCells; ++y) {
    std::array<Occupancy, kTileCells> row{};
    for (int x = 0; x < kTileCells; ++x) row[x] = source.At({x, y});
    if (underlay != nullptr)
      underlay->ShowThrough(grid.layout().CentreOf({tile.x * kTileCells, tile.y * kTileCells + y}), row);
    const std::span<Occupancy, kTileCells> old(&grid[{tile.x * kTileCells, tile.y * kTileCells + y}], kTileCells);
    if (std::memcmp(row.data(), old.data(), sizeof(row)) == 0) continue;
    freed = freed.value_or(0) +
            static_cast<int>(std::ranges::count(row, Occupancy::kFree) - std::ranges::count(old, Occupancy::kFree));
    std::ranges::copy(row, old.begin());
  }
  return freed;
}

}  // namespace

std::shared_ptr<const MapSnapshot> MergedMap::Snapshot(const Atlas& atlas, const SubmapFrames& frames,
                                                       std::span<const ObstacleSighting> sightings) {
  RedrawMoved(atlas);
  DrawNew(atlas);
  const bool obstacles_changed = obstacles_.Update(atlas, sightings);
  if (!last_ || obstacles_changed || !changed_.empty() || !AreSame(last_->frames, frames)) last_ = Assemble(frames);
  changed_.clear();
  return last_;
}

void MergedMap::Follow(const Renumbering& ids, std::span<const ObstacleSighting> sightings) {
  RenumberKeys(ids, drawn_);
  RenumberEach(strokes_, [&](Stroke& stroke) { return Renumber(ids, stroke.submap); });
  obstacles_.Follow(ids, sightings);
}

// Clears the tiles of the submaps that have moved, and draws them and whatever else was there again.
void MergedMap::RedrawMoved(const Atlas& atlas) {
  const bool all = std::exchange(is_invalid_, false);
  std::set<Cell> stale;
  std::map<SubmapId, const std::set<Cell>*> redrawn;  // In which tiles; null for all.
  for (auto& [id, drawn] : drawn_) {
    const Pose2& now = atlas.submaps[id].map_from_submap;
    if (!all && ShiftAt(kRedrawLeverM, now, drawn.map_from_submap) <= evidence_.resolution_m()) continue;
    stale.merge(std::exchange(drawn.tiles, {}));
    drawn.map_from_submap = now;
    redrawn[id] = nullptr;
  }
  if (redrawn.empty()) return;
  for (const auto& [id, drawn] : drawn_) {
    if (std::ranges::any_of(drawn.tiles, [&](Cell tile) { return stale.contains(tile); })) redrawn[id] = &stale;
  }
  evidence_.Erase(stale);
  changed_.merge(evidence_.TakeTouched());
  for (const Stroke& stroke : strokes_) {
    if (const auto entry = redrawn.find(stroke.submap); entry != redrawn.end()) Draw(stroke, atlas, entry->second);
  }
}

void MergedMap::DrawNew(const Atlas& atlas) {
  for (SubmapId id = 0; id < atlas.size(); ++id) {
    const PlacedSubmap& submap = atlas.submaps[id];
    if (submap.map != id_) continue;
    Drawn& drawn = drawn_.try_emplace(id, Drawn{submap.map_from_submap}).first->second;
    const size_t views = submap.content->views().size();
    if (views == drawn.views) continue;
    Draw(strokes_.emplace_back(Stroke{id, drawn.views, views - drawn.views}), atlas, nullptr);
    drawn.views = views;
  }
}

void MergedMap::Draw(const Stroke& stroke, const Atlas& atlas, const std::set<Cell>* only) {
  Drawn& drawn = drawn_.at(stroke.submap);
  const std::span views(atlas.submaps[stroke.submap].content->views());
  for (const Submap::View& view : views.subspan(stroke.first, stroke.count)) {
    for (const PackedScan& scan : view.keyframe->scans) {
      evidence_.Insert(scan, drawn.map_from_submap * view.submap_from_body, only);
    }
  }
  for (const Cell tile : evidence_.TakeTouched()) {
    drawn.tiles.insert(tile);
    changed_.insert(tile);
  }
}

// The last snapshot, with the tiles that have changed since.
std::shared_ptr<const MapSnapshot> MergedMap::Assemble(const SubmapFrames& frames) const {
  const double resolution_m = evidence_.resolution_m();
  const GridLayout tiles = CoveringTiles(evidence_, frames, id_, underlay_.get());
  const GridLayout cells{tiles.origin, resolution_m, tiles.width * kTileCells, tiles.height * kTileCells};
  auto map = std::make_shared<MapSnapshot>(
      MapSnapshot{.id = id_,
                  .grid = last_ ? Reframed(last_->grid, cells) : OccupancyGrid(cells),
                  .frames = frames,
                  .revision = last_ ? last_->revision + 1 : 1,
                  .tile_revisions = last_ ? Reframed(last_->tile_revisions, tiles) : Grid<uint64_t>(tiles),
                  .obstacles = obstacles_.cells()});
  std::ranges::replace(map->tile_revisions.cells(), uint64_t{0}, map->revision);

  if (!last_ && underlay_) map->grid = Reframed(underlay_->grid(), cells);
  const double cell_m2 = resolution_m * resolution_m;
  int64_t free = last_ ? std::llround(last_->free_m2 / cell_m2) : 0;
  const EvidenceGrid::Tile unknown;
  bool shrunk = false;
  for (const Cell changed : changed_) {
    const Cell tile = tiles.CellAt(evidence_.tile_lattice().CentreOf(changed));
    shrunk = shrunk || !tiles.Contains(tile);
    if (!tiles.Contains(tile)) continue;
    const auto source = evidence_.tiles().find(changed);
    if (const auto freed =
            CopyTile(source == evidence_.tiles().end() ? unknown : source->second, tile, underlay_.get(), map->grid)) {
      free += *freed;
      map->tile_revisions[tile] = map->revision;
    }
  }
  if (shrunk || (!last_ && underlay_)) free = std::ranges::count(map->grid.cells(), Occupancy::kFree);
  map->free_m2 = static_cast<double>(free) * cell_m2;
  return map;
}

}  // namespace covey
