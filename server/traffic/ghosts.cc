#include "server/traffic/ghosts.h"

#include <algorithm>
#include <set>

namespace covey {
namespace {

constexpr double kOutlineCells = 2.5;  // How far outside a body its outline may be drawn.

// Takes `seed` and all that is joined to it out of `cells`, and returns them.
std::vector<Cell> TakeThing(Cell seed, std::set<Cell>& cells) {
  std::vector<Cell> thing = {seed};
  cells.erase(seed);
  for (size_t next = 0; next < thing.size(); ++next) {
    for (int i = 0; i < 9; ++i) {
      const Cell beside = thing[next] + Cell{i % 3 - 1, i / 3 - 1};
      if (cells.erase(beside) > 0) thing.push_back(beside);
    }
  }
  return thing;
}

}  // namespace

std::vector<Cell> GhostsOf(std::span<const Traveller> robots, const OccupancyGrid& map) {
  if (robots.size() < 2) return {};
  const GridLayout& layout = map.layout();
  const auto occupied_within = [&](double margin_cells) {
    std::set<Cell> cells;
    for (const Traveller& robot : robots) {
      ForEachCell(layout, {robot.position(), robot.radius_m() + margin_cells * layout.resolution_m}, [&](Cell cell) {
        if (map[cell] == Occupancy::kOccupied) cells.insert(cell);
      });
    }
    return cells;
  };
  // A wall that comes as close goes on into the ring beyond.
  const std::set<Cell> close = occupied_within(kOutlineCells);
  std::set<Cell> left = occupied_within(kOutlineCells + 2);
  std::vector<Cell> ghosts;
  while (!left.empty()) {
    const std::vector<Cell> thing = TakeThing(*left.begin(), left);
    if (std::ranges::all_of(thing, [&](Cell cell) { return close.contains(cell); })) {
      ghosts.insert(ghosts.end(), thing.begin(), thing.end());
    }
  }
  return ghosts;
}

}  // namespace covey
