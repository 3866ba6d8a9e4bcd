#include "server/api/scene.h"

#include <algorithm>

#include "shared/formats/map_server.h"

namespace covey {
namespace {

constexpr size_t kMostTreeNodes = 8000;

// No wall is lost, since a cell takes the greatest of the states that it covers.
OccupancyGrid Shrunk(const OccupancyGrid& grid, int most_cells) {
  const int factor = std::max(1, (std::max(grid.width(), grid.height()) + most_cells - 1) / most_cells);
  OccupancyGrid small({.origin = grid.layout().origin,
                       .resolution_m = grid.layout().resolution_m * factor,
                       .width = (grid.width() + factor - 1) / factor,
                       .height = (grid.height() + factor - 1) / factor});
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      Occupancy& cell = small[{x / factor, y / factor}];
      cell = std::max(cell, grid[{x, y}]);
    }
  }
  return small;
}

// A tree keeps no edges. A node was grown from the one nearest to a sample and towards it, so that one is its nearest
// too.
void FindParents(SceneTree& tree) {
  tree.nodes.resize(std::min(tree.nodes.size(), kMostTreeNodes));
  for (auto node = tree.nodes.begin(); node != tree.nodes.end(); ++node) {
    const auto distance = [&](const Point2& earlier) { return (earlier - *node).squaredNorm(); };
    tree.parents.push_back(std::ranges::min_element(tree.nodes.begin(), node, {}, distance) - tree.nodes.begin());
  }
}

}  // namespace

Scene SceneOf(Site& site, const SceneWish& wish) {
  auto [scene, map] = site.Glance(wish);
  if (map) scene.grid = Shrunk(CropToKnown(map->grid), wish.most_cells);
  std::ranges::for_each(scene.trees, FindParents);
  return std::move(scene);
}

}  // namespace covey
