#include "server/exploration/sweep.h"

#include <optional>
#include <utility>

namespace covey {
namespace {

// A quick test that rules out nearly every square.
bool MayHoldFrontier(const Tile& tile, const Terrain& terrain) {
  return terrain.Holds(Occupancy::kUnknown, Grow(tile, 1)) && terrain.Holds(Occupancy::kFree, tile);
}

std::optional<Cell> FrontierInSquare(Cell low, const Terrain& terrain, const FrontierOptions& options) {
  const Tile square{low, low + Cell{kPointSpacingCells, kPointSpacingCells}};
  if (!MayHoldFrontier(square, terrain)) return std::nullopt;
  for (int y = square.low.y; y < square.high.y; ++y) {
    for (int x = square.low.x; x < square.high.x; ++x) {
      if (IsFrontier({x, y}, terrain, options)) return Cell{x, y};
    }
  }
  return std::nullopt;
}

std::vector<Point2> Sweep(const Tile& tile, const Terrain& terrain, const FrontierOptions& options) {
  std::vector<Point2> points;
  if (!MayHoldFrontier(tile, terrain)) return points;
  for (int y = tile.low.y; y < tile.high.y; y += kPointSpacingCells) {
    for (int x = tile.low.x; x < tile.high.x; x += kPointSpacingCells) {
      const std::optional<Cell> cell = FrontierInSquare({x, y}, terrain, options);
      if (cell) points.push_back(terrain.layout().CentreOf(*cell));
    }
  }
  return points;
}

}  // namespace

std::vector<Point2> FrontierSweep::Update(const Terrain& terrain, std::span<const Tile> changed,
                                          const FrontierOptions& options) {
  // Tiles go by their cells on the lattice through the map's origin, which stay the same when the grid grows.
  const GridLayout& layout = terrain.layout();
  const Cell first = GridLayout{.resolution_m = layout.resolution_m}.CellAt(layout.CentreOf({0, 0}));
  std::erase_if(points_by_tile_, [&](const auto& entry) { return !layout.Contains(entry.first - first); });
  for (const Tile& tile : changed) {
    if (std::vector<Point2> found = Sweep(tile, terrain, options); found.empty()) {
      points_by_tile_.erase(first + tile.low);
    } else {
      points_by_tile_[first + tile.low] = std::move(found);
    }
  }
  std::vector<Point2> points;
  for (const auto& [low, in_tile] : points_by_tile_) points.insert(points.end(), in_tile.begin(), in_tile.end());
  return points;
}

}  // namespace covey
