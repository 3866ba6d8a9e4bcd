#include "server/exploration/sweep.h"

#include <optional>

namespace covey {
namespace {

std::optional<Cell> FrontierInSquare(Cell low, const Terrain& terrain, const FrontierOptions& options) {
  for (int y = low.y; y < low.y + kPointSpacingCells; ++y) {
    for (int x = low.x; x < low.x + kPointSpacingCells; ++x) {
      if (IsFrontier({x, y}, terrain, options)) return Cell{x, y};
    }
  }
  return std::nullopt;
}

std::vector<Point2> Sweep(const Tile& tile, const Terrain& terrain, const FrontierOptions& options) {
  std::vector<Point2> points;
  for (int y = tile.low.y; y < tile.high.y; y += kPointSpacingCells) {
    for (int x = tile.low.x; x < tile.high.x; x += kPointSpacingCells) {
      if (const auto cell = FrontierInSquare({x, y}, terrain, options))
        points.push_back(terrain.layout().CentreOf(*cell));
    }
  }
  return points;
}

}  // namespace

std::vector<Point2> FrontierSweep::Update(const Terrain& terrain, std::span<const Tile> changed,
                                          const FrontierOptions& options) {
  // A grid that grows changes every tile, and one that shrinks leaves some behind.
  std::erase_if(points_by_tile_, [&](const auto& entry) { return !terrain.layout().Contains(entry.first); });
  for (const Tile& tile : changed) points_by_tile_[tile.low] = Sweep(tile, terrain, options);
  std::vector<Point2> points;
  for (const auto& [low, in_tile] : points_by_tile_) points.insert(points.end(), in_tile.begin(), in_tile.end());
  return points;
}

}  // namespace covey
