// A map as planning needs it: where the floor is, and how much room there is on it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "shared/geometry/polygon.h"
#include "shared/grid/grid.h"

namespace covey {

struct Disc {
  Point2 centre = Point2::Zero();
  double radius_m = 0;

  bool operator==(const Disc&) const = default;
};

// Calls `visit(cell)` for each cell of `layout` whose centre is in `disc`.
template <typename Visitor>
void ForEachCell(const GridLayout& layout, const Disc& disc, const Visitor& visit) {
  const Cell low = layout.CellAt(disc.centre - Point2::Constant(disc.radius_m));
  const Cell high = layout.CellAt(disc.centre + Point2::Constant(disc.radius_m));
  for (int y = std::max(low.y, 0); y <= std::min(high.y, layout.height - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, layout.width - 1); ++x) {
      if ((layout.CentreOf({x, y}) - disc.centre).squaredNorm() <= disc.radius_m * disc.radius_m) visit(Cell{x, y});
    }
  }
}

// The cells from `low` up to, and not including, `high`.
struct Tile {
  Cell low;
  Cell high;
};

inline Tile Grow(const Tile& tile, int cells) {
  return {tile.low - Cell{cells, cells}, tile.high + Cell{cells, cells}};
}

class Terrain {
 public:
  static constexpr double kRoomUnitM = 0.01;

  // Follows `map`, working only on the tiles that have changed since the last call, and returns those. The places where
  // robots are `standing` count as free, whatever the map says. Room is measured up to `room_limit_m`. `boundary` is
  // empty for none. What a robot of `height_m` does not fit under takes away room, and changes no cell's state.
  std::vector<Tile> Update(const MapSnapshot& map, std::span<const Disc> standing, double room_limit_m,
                           const Polygon& boundary, double height_m = 0);

  const GridLayout& layout() const { return occupancy_.layout(); }
  Occupancy At(Cell cell) const { return occupancy_.ValueOr(cell, Occupancy::kUnknown); }

  // From each free cell to the nearest occupied or barred one, in units of `kRoomUnitM`; zero where it is not free.
  const Grid<uint8_t>& room() const { return room_; }
  // The same, with the boundary as a wall and nothing outside it.
  const Grid<uint8_t>& bounded_room() const { return boundary_.empty() ? room_ : bounded_room_; }
  double RoomAt(Cell cell) const { return room_.ValueOr(cell, 0) * kRoomUnitM; }
  double BoundedRoomAt(Cell cell) const { return bounded_room().ValueOr(cell, 0) * kRoomUnitM; }

  // What a camera has found, and was left out of the room since it is above `height_m`.
  const std::vector<ObstacleCell>& overhangs() const { return overhangs_; }

  // Whether any cell of `tile` is in one state. Everything off the grid is unknown.
  bool Holds(Occupancy state, const Tile& tile) const;
  // The area of the cells in `disc` that are in one state.
  double AreaOf(Occupancy state, const Disc& disc) const;
  // Whether the free floor inside the boundary comes to `area_m2`.
  bool HasFloor(double area_m2) const;

 private:
  std::vector<Cell> SortObstacles(const MapSnapshot& map, std::span<const Disc> standing, double height_m);
  void GrowTo(const GridLayout& larger);
  void MeasureAgain(std::span<const Tile> tiles);
  void Measure(const Tile& tile);
  void Bound(const Tile& tile);

  OccupancyGrid occupancy_;
  Grid<uint8_t> room_;
  Grid<uint8_t> bounded_room_;
  std::vector<Cell> barred_;  // In order.
  std::vector<ObstacleCell> overhangs_;
  double room_limit_m_ = 0;
  Polygon boundary_;
};

}  // namespace covey
