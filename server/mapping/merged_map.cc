#include "server/mapping/merged_map.h"

#include <algorithm>

namespace covey {
namespace {

constexpr int kTileCells = EvidenceGrid::kTileCells;
static_assert(kTileCells == MapSnapshot::kTileCells);

// A submap is drawn again when what it saw at this distance has moved by a cell.
constexpr double kRedrawLeverM = 8;

void Draw(std::span<const Submap::View> views, const Pose2& map_from_submap, const std::set<Cell>* only,
          EvidenceGrid& evidence) {
  for (const Submap::View& view : views) {
    for (const PackedScan& scan : view.keyframe->scans) {
      evidence.Insert(scan, map_from_submap * view.submap_from_body, only);
    }
  }
}

bool AreSame(const SubmapFrames& a, const SubmapFrames& b) {
  if (a.size() != b.size()) return false;
  for (SubmapId id = 0; id < a.size(); ++id) {
    if (a[id].map != b[id].map || a[id].map_from_submap.AsVector() != b[id].map_from_submap.AsVector()) return false;
  }
  return true;
}

// The tiles that hold everything drawn, and every submap of `map`.
GridLayout CoveringTiles(const EvidenceGrid& evidence, const SubmapFrames& frames, MapId map) {
  const GridLayout lattice = evidence.tile_lattice();
  std::vector<Cell> tiles;
  for (const auto& [tile, cells] : evidence.tiles()) tiles.push_back(tile);
  for (SubmapId id = 0; id < frames.size(); ++id) {
    if (frames[id].map == map) tiles.push_back(lattice.CellAt(frames[id].map_from_submap.position()));
  }
  if (tiles.empty()) tiles.emplace_back();
  const auto [left, right] = std::ranges::minmax(tiles, {}, &Cell::x);
  const auto [bottom, top] = std::ranges::minmax(tiles, {}, &Cell::y);
  return {Point2(left.x, bottom.y) * lattice.resolution_m, lattice.resolution_m, right.x - left.x + 1,
          top.y - bottom.y + 1};
}

std::span<const Occupancy> RowOf(const MapSnapshot& map, Cell tile, int row) {
  return {&map.grid[{tile.x * kTileCells, tile.y * kTileCells + row}], kTileCells};
}

// The revision that the tile centred at `centre` had in `old`, if it is still the same.
std::optional<uint64_t> UnchangedSince(const MapSnapshot* old, const MapSnapshot& now, Cell tile) {
  if (old == nullptr) return std::nullopt;
  const Cell old_tile = old->tile_revisions.layout().CellAt(now.tile_revisions.layout().CentreOf(tile));
  if (!old->tile_revisions.layout().Contains(old_tile)) return std::nullopt;
  for (int row = 0; row < kTileCells; ++row) {
    if (!std::ranges::equal(RowOf(*old, old_tile, row), RowOf(now, tile, row))) return std::nullopt;
  }
  return old->tile_revisions[old_tile];
}

// Returns the number of free cells.
int CopyTile(const EvidenceGrid::Tile& source, Cell tile, OccupancyGrid& grid) {
  int free = 0;
  for (int y = 0; y < kTileCells; ++y) {
    std::array<Occupancy, kTileCells> row{};
    for (int x = 0; x < kTileCells; ++x) {
      row[x] = source.At({x, y});
      free += static_cast<int>(row[x] == Occupancy::kFree);
    }
    std::ranges::copy(row, &grid[{tile.x * kTileCells, tile.y * kTileCells + y}]);
  }
  return free;
}

}  // namespace

std::shared_ptr<const MapSnapshot> MergedMap::Snapshot(const Atlas& atlas, const SubmapFrames& frames,
                                                       std::span<const ObstacleSighting> sightings) {
  EraseMoved(atlas);
  DrawNew(atlas);
  const bool obstacles_changed = obstacles_.Update(atlas, sightings);
  if (!last_ || obstacles_changed || !changed_.empty() || !AreSame(last_->frames, frames)) last_ = Assemble(frames);
  changed_.clear();
  return last_;
}

void MergedMap::Invalidate() {
  for (const auto& [tile, cells] : evidence_.tiles()) changed_.insert(tile);
  evidence_ = EvidenceGrid(evidence_.resolution_m());
  drawn_.clear();
}

// Takes moved submaps off the map, by clearing their tiles and putting back what the others drew there.
void MergedMap::EraseMoved(const Atlas& atlas) {
  std::set<Cell> stale;
  for (auto entry = drawn_.begin(); entry != drawn_.end();) {
    const Pose2& now = atlas.submaps[entry->first].map_from_submap;
    const Pose2& then = entry->second.map_from_submap;
    const bool moved = ShiftAt(kRedrawLeverM, now, then) > evidence_.resolution_m();
    if (moved) stale.merge(entry->second.tiles);
    entry = moved ? drawn_.erase(entry) : std::next(entry);
  }
  if (stale.empty()) return;
  evidence_.Erase(stale);
  for (const auto& [id, drawn] : drawn_) {
    if (std::ranges::none_of(drawn.tiles, [&](Cell tile) { return stale.contains(tile); })) continue;
    Draw(std::span(atlas.submaps[id].content->views()).first(drawn.views), drawn.map_from_submap, &stale, evidence_);
  }
  changed_.merge(evidence_.TakeTouched());
}

void MergedMap::DrawNew(const Atlas& atlas) {
  for (SubmapId id = 0; id < atlas.size(); ++id) {
    const PlacedSubmap& submap = atlas.submaps[id];
    if (submap.map != id_) continue;
    Drawn& drawn = drawn_.try_emplace(id, Drawn{submap.map_from_submap}).first->second;
    Draw(std::span(submap.content->views()).subspan(drawn.views), drawn.map_from_submap, nullptr, evidence_);
    drawn.views = submap.content->views().size();
    for (const Cell tile : evidence_.TakeTouched()) {
      drawn.tiles.insert(tile);
      changed_.insert(tile);
    }
  }
}

std::shared_ptr<const MapSnapshot> MergedMap::Assemble(const SubmapFrames& frames) const {
  const double resolution_m = evidence_.resolution_m();
  const GridLayout tiles = CoveringTiles(evidence_, frames, id_);
  auto map = std::make_shared<MapSnapshot>(MapSnapshot{
      .id = id_,
      .grid = OccupancyGrid({tiles.origin, resolution_m, tiles.width * kTileCells, tiles.height * kTileCells}),
      .frames = frames,
      .revision = last_ ? last_->revision + 1 : 1,
      .tile_revisions = Grid<uint64_t>(tiles),
      .obstacles = obstacles_.cells()});
  for (const auto& [tile, source] : evidence_.tiles()) {
    const int free = CopyTile(source, tiles.CellAt(evidence_.tile_lattice().CentreOf(tile)), map->grid);
    map->free_m2 += free * resolution_m * resolution_m;
  }
  for (size_t index = 0; index < tiles.size(); ++index) {
    const Cell tile = tiles.CellOf(index);
    map->tile_revisions[tile] = UnchangedSince(last_.get(), *map, tile).value_or(map->revision);
  }
  return map;
}

}  // namespace covey
