#include "server/traffic/terrain.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <iterator>

#include "server/mapping/reframe.h"
#include "shared/grid/distance_transform.h"

namespace covey {
namespace {

constexpr int kTileCells = MapSnapshot::kTileCells;
// Finer than the map's tiles, so that a change spills only a little way into the tiles around it.
constexpr int kPatchCells = kTileCells / 2;

int CellsIn(double metres, const GridLayout& layout) {
  return static_cast<int>(std::ceil(metres / layout.resolution_m));
}

uint8_t ToRoom(double metres) {
  return static_cast<uint8_t>(std::clamp(metres / Terrain::kRoomUnitM + 0.5, 0.0, 255.0));
}

bool IsSame(const GridLayout& a, const GridLayout& b) {
  return a.origin == b.origin && a.resolution_m == b.resolution_m && a.width == b.width && a.height == b.height;
}

// Whether `inner` is on the lattice of `outer`, and within it.
bool Encloses(const GridLayout& outer, const GridLayout& inner) {
  const Cell low = outer.CellAt(inner.CentreOf({0, 0}));
  return outer.resolution_m == inner.resolution_m && inner.size() > 0 && outer.Contains(low) &&
         outer.Contains(low + Cell{inner.width - 1, inner.height - 1}) &&
         (outer.CentreOf(low) - inner.CentreOf({0, 0})).norm() < 1e-6;
}

Tile Clip(const Tile& tile, const GridLayout& layout) {
  return {{std::max(tile.low.x, 0), std::max(tile.low.y, 0)},
          {std::min(tile.high.x, layout.width), std::min(tile.high.y, layout.height)}};
}

Tile TileAt(Cell index, int cells) {
  return {{index.x * cells, index.y * cells}, {(index.x + 1) * cells, (index.y + 1) * cells}};
}

// The stretches of rows in which two grids of one layout differ. None is longer than a patch.
std::vector<Tile> Differences(const OccupancyGrid& a, const OccupancyGrid& b) {
  std::vector<Tile> stretches;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); x += kPatchCells) {
      if (x + kPatchCells <= a.width() && std::memcmp(&a[{x, y}], &b[{x, y}], kPatchCells) == 0) continue;
      int low = x;
      int high = std::min(x + kPatchCells, a.width());
      while (low < high && a[{low, y}] == b[{low, y}]) ++low;
      while (low < high && a[{high - 1, y}] == b[{high - 1, y}]) --high;
      if (low < high) stretches.push_back({{low, y}, {high, y + 1}});
    }
  }
  return stretches;
}

// Neighbours in a row share the margin that measuring needs. `tiles` are in the order of a grid's cells.
std::vector<Tile> JoinIntoStrips(std::span<const Tile> tiles) {
  std::vector<Tile> strips;
  for (const Tile& tile : tiles) {
    if (!strips.empty() && tile.low == Cell{strips.back().high.x, strips.back().low.y}) {
      strips.back().high = tile.high;
    } else {
      strips.push_back(tile);
    }
  }
  return strips;
}

// The patches within `reach_cells` of any of `changes`, in the order of a grid's cells.
std::vector<Tile> PatchesNear(std::span<const Tile> changes, int reach_cells, const GridLayout& layout) {
  Grid<uint8_t> near({.width = (layout.width + kPatchCells - 1) / kPatchCells,
                      .height = (layout.height + kPatchCells - 1) / kPatchCells});
  for (const Tile& change : changes) {
    const Tile reached = Clip(Grow(change, reach_cells), layout);
    for (int y = reached.low.y / kPatchCells; y * kPatchCells < reached.high.y; ++y) {
      for (int x = reached.low.x / kPatchCells; x * kPatchCells < reached.high.x; ++x) near[{x, y}] = 1;
    }
  }
  std::vector<Tile> patches;
  for (size_t i = 0; i < near.cells().size(); ++i) {
    if (near.cells()[i] != 0) patches.push_back(Clip(TileAt(near.layout().CellOf(i), kPatchCells), layout));
  }
  return patches;
}

}  // namespace

std::vector<Tile> Terrain::Update(const MapSnapshot& map, std::span<const Disc> standing, double room_limit_m,
                                  const Polygon& boundary, double height_m) {
  const GridLayout& wanted = map.grid.layout();
  const bool afresh = !Encloses(wanted, layout()) || room_limit_m != room_limit_m_ || boundary != boundary_;
  room_limit_m_ = room_limit_m;
  boundary_ = boundary;
  if (afresh) {
    room_ = Grid<uint8_t>(wanted);
    bounded_room_ = boundary.empty() ? Grid<uint8_t>() : room_;
  } else if (!IsSame(layout(), wanted)) {
    GrowTo(wanted);
  }

  OccupancyGrid occupancy = map.grid;
  for (const Disc& disc : standing) ForEachCell(wanted, disc, [&](Cell cell) { occupancy[cell] = Occupancy::kFree; });
  std::vector<Cell> barred = SortObstacles(map, standing, height_m);
  const Tile everything{{0, 0}, {wanted.width, wanted.height}};
  std::vector<Tile> changes = afresh ? std::vector{everything} : Differences(occupancy, occupancy_);
  std::vector<Cell> differing;
  if (!afresh) std::ranges::set_symmetric_difference(barred, barred_, std::back_inserter(differing));
  for (const Cell cell : differing) changes.push_back(TileAt(cell, 1));
  occupancy_ = std::move(occupancy);
  barred_ = std::move(barred);

  const int reach_cells = CellsIn(room_limit_m, wanted);
  MeasureAgain(PatchesNear(changes, reach_cells, wanted));
  // Whether a cell is a frontier depends on cells further off than its room does.
  return PatchesNear(changes, std::max(reach_cells, kPatchCells), wanted);
}

void Terrain::GrowTo(const GridLayout& larger) {
  const Cell shift = larger.CellAt(layout().CentreOf({0, 0}));
  for (Cell& cell : barred_) cell = cell + shift;
  occupancy_ = Reframed(occupancy_, larger);
  room_ = Reframed(room_, larger);
  if (!bounded_room_.cells().empty()) bounded_room_ = Reframed(bounded_room_, larger);
}

void Terrain::MeasureAgain(std::span<const Tile> tiles) {
  std::vector<Tile> with_floor;
  for (const Tile& tile : tiles) {
    for (int y = tile.low.y; y < tile.high.y; ++y) std::fill_n(&room_[{tile.low.x, y}], tile.high.x - tile.low.x, 0);
    if (Holds(Occupancy::kFree, tile)) with_floor.push_back(tile);
  }
  for (const Tile& strip : JoinIntoStrips(with_floor)) Measure(strip);
  if (!boundary_.empty()) {
    for (const Tile& tile : tiles) Bound(tile);
  }
}

// Keeps the overhangs, and returns the cells of the rest.
std::vector<Cell> Terrain::SortObstacles(const MapSnapshot& map, std::span<const Disc> standing, double height_m) {
  std::vector<Cell> barred;
  overhangs_.clear();
  for (const ObstacleCell& obstacle : map.obstacles) {
    const Cell cell = map.grid.layout().CellAt(obstacle.centre);
    const auto is_over = [&](const Disc& disc) { return (disc.centre - obstacle.centre).norm() <= disc.radius_m; };
    if (!obstacle.Bars(height_m)) {
      overhangs_.push_back(obstacle);
    } else if (map.grid.layout().Contains(cell) && std::ranges::none_of(standing, is_over)) {
      barred.push_back(cell);
    }
  }
  std::ranges::sort(barred);
  return barred;
}

void Terrain::Measure(const Tile& tile) {
  const Tile around = Clip(Grow(tile, CellsIn(room_limit_m_, layout())), layout());
  const Cell size = around.high - around.low;
  OccupancyGrid window({.resolution_m = layout().resolution_m, .width = size.x, .height = size.y});
  for (int y = 0; y < size.y; ++y) std::copy_n(&occupancy_[around.low + Cell{0, y}], size.x, &window[{0, y}]);
  for (auto cell = std::ranges::lower_bound(barred_, around.low); cell != barred_.end() && cell->x < around.high.x;
       ++cell) {
    if (window.layout().Contains(*cell - around.low)) window[*cell - around.low] = Occupancy::kOccupied;
  }
  const Grid<float> metres = DistanceToOccupied(window, room_limit_m_);
  for (int y = tile.low.y; y < tile.high.y; ++y) {
    for (int x = tile.low.x; x < tile.high.x; ++x) {
      if (occupancy_[{x, y}] == Occupancy::kFree) room_[{x, y}] = ToRoom(metres[Cell{x, y} - around.low]);
    }
  }
}

void Terrain::Bound(const Tile& tile) {
  // Most tiles are so far from the boundary that one distance serves for all their cells.
  const double corner_m = -SignedDistance(boundary_, layout().CentreOf(tile.low));
  const bool is_far = std::abs(corner_m) > std::numbers::sqrt2 * kPatchCells * layout().resolution_m + room_limit_m_;
  for (int y = tile.low.y; y < tile.high.y; ++y) {
    for (int x = tile.low.x; x < tile.high.x; ++x) {
      const uint8_t room = room_[{x, y}];
      const double inside_m = is_far || room == 0 ? corner_m : -SignedDistance(boundary_, layout().CentreOf({x, y}));
      bounded_room_[{x, y}] = std::min(room, ToRoom(inside_m));
    }
  }
}

bool Terrain::Holds(Occupancy state, const Tile& tile) const {
  const Tile inside = Clip(tile, layout());
  if (state == Occupancy::kUnknown && (inside.low != tile.low || inside.high != tile.high)) return true;
  for (int y = inside.low.y; y < inside.high.y && inside.low.x < inside.high.x; ++y) {
    const Occupancy* row = &occupancy_[{inside.low.x, y}];
    if (std::memchr(row, static_cast<int>(state), inside.high.x - inside.low.x) != nullptr) return true;
  }
  return false;
}

double Terrain::AreaOf(Occupancy state, const Disc& disc) const {
  const Cell centre = layout().CellAt(disc.centre);
  const double radius = disc.radius_m / layout().resolution_m;
  int cells = 0;
  for (int y = -static_cast<int>(radius); y <= radius; ++y) {
    const int half = static_cast<int>(std::sqrt(radius * radius - y * y));
    for (int x = -half; x <= half; ++x) cells += static_cast<int>(At(centre + Cell{x, y}) == state);
  }
  return cells * layout().resolution_m * layout().resolution_m;
}

bool Terrain::HasFloor(double area_m2) const {
  const double cell_m2 = layout().resolution_m * layout().resolution_m;
  const auto cells = std::ranges::count_if(bounded_room().cells(), [](uint8_t room) { return room > 0; });
  return static_cast<double>(cells) * cell_m2 >= area_m2;
}

}  // namespace covey
