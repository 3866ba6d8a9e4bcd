#include "server/tours/sketch.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace covey {
namespace {

constexpr int kMarginDabs = 32;

GridLayout SketchLayoutFor(const GridLayout& cells) {
  const double dab_m = cells.resolution_m * Sketch::kCellsPerDab;
  return {.origin = cells.origin - Point2::Constant(kMarginDabs * dab_m),
          .resolution_m = dab_m,
          .width = cells.width / Sketch::kCellsPerDab + 2 * kMarginDabs,
          .height = cells.height / Sketch::kCellsPerDab + 2 * kMarginDabs};
}

Grid<Dab> WalledIn(const GridLayout& layout) {
  Grid<Dab> dabs(layout, Dab::kWall);
  for (int y = 1; y < layout.height - 1; ++y) std::fill_n(&dabs[{1, y}], layout.width - 2, Dab::kUnknown);
  return dabs;
}

// What `old` shows of the terrain, less the margins of both.
Grid<Dab> CarriedInto(const GridLayout& layout, const Grid<Dab>& old) {
  Grid<Dab> dabs = WalledIn(layout);
  const Cell shift = old.layout().CellAt(layout.CentreOf({0, 0}));
  const Cell low{kMarginDabs + std::max(0, -shift.x), kMarginDabs + std::max(0, -shift.y)};
  const Cell high{std::min(layout.width, old.width() - shift.x) - kMarginDabs,
                  std::min(layout.height, old.height() - shift.y) - kMarginDabs};
  for (int y = low.y; y < high.y && low.x < high.x; ++y) {
    std::copy_n(&old[Cell{low.x, y} + shift], high.x - low.x, &dabs[{low.x, y}]);
  }
  return dabs;
}

Dab DabOf(Cell low, const Terrain& terrain, int least_room) {
  int unknown = 0;
  int room = 0;
  bool has_wall = false;
  for (int y = 0; y < Sketch::kCellsPerDab; ++y) {
    for (int x = 0; x < Sketch::kCellsPerDab; ++x) {
      const Cell cell = low + Cell{x, y};
      const Occupancy state = terrain.At(cell);
      unknown += static_cast<int>(state == Occupancy::kUnknown);
      has_wall = has_wall || state == Occupancy::kOccupied;
      room = std::max<int>(room, terrain.bounded_room()[cell]);
    }
  }
  if (room >= least_room) return Dab::kRoad;
  if (has_wall) return Dab::kWall;
  return 2 * unknown > Sketch::kCellsPerDab * Sketch::kCellsPerDab ? Dab::kUnknown : Dab::kVerge;
}

}  // namespace

void Sketch::Update(const Terrain& terrain, std::span<const Tile> changed, double room_m) {
  const GridLayout wanted = SketchLayoutFor(terrain.layout());
  const bool afresh = std::exchange(room_m_, room_m) != room_m || dabs_.cells().empty();
  if (afresh) {
    dabs_ = WalledIn(wanted);
    Draw(terrain, {{0, 0}, {terrain.layout().width, terrain.layout().height}});
    return;
  }
  if (wanted.origin != layout().origin || wanted.width != layout().width || wanted.height != layout().height) {
    dabs_ = CarriedInto(wanted, dabs_);
  }
  for (const Tile& tile : changed) Draw(terrain, tile);
}

std::optional<int> Sketch::RoadAt(const Point2& point, int reach) const {
  const Cell centre = layout().CellAt(point);
  std::optional<int> nearest;
  int least = std::numeric_limits<int>::max();
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      if (dabs_.ValueOr(centre + Cell{x, y}, Dab::kWall) != Dab::kRoad || x * x + y * y >= least) continue;
      nearest = static_cast<int>(layout().IndexOf(centre + Cell{x, y}));
      least = x * x + y * y;
    }
  }
  return nearest;
}

void Sketch::Draw(const Terrain& terrain, const Tile& tile) {
  const int least_room = std::max(1, static_cast<int>(std::lround(room_m_ / Terrain::kRoomUnitM)));
  for (int y = tile.low.y / kCellsPerDab; y < tile.high.y / kCellsPerDab; ++y) {
    for (int x = tile.low.x / kCellsPerDab; x < tile.high.x / kCellsPerDab; ++x) {
      dabs_[{x + kMarginDabs, y + kMarginDabs}] = DabOf({x * kCellsPerDab, y * kCellsPerDab}, terrain, least_room);
    }
  }
}

}  // namespace covey
