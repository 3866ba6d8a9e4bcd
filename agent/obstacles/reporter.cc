#include "agent/obstacles/reporter.h"

#include <algorithm>
#include <limits>

#include "agent/obstacles/islands.h"

namespace covey {
namespace {

constexpr int kByLidarCells = 2;
constexpr int kByObstacleCells = 3;  // Rows of pixels leave gaps as wide on a table top.
constexpr double kClearingRangeM = 2.5;
constexpr uint8_t kPicturesToClear = 3;
constexpr size_t kNewsCells = 4;
constexpr size_t kSpeckCells = 2;
constexpr size_t kCornersInReport = 24;
constexpr size_t kMostCellsTold = 200'000;

Grid<uint8_t> Draw(std::span<const Cell> cells, const Ground& ground) {
  Grid<uint8_t> marks(ground.layout());
  for (const Cell cell : cells) {
    if (ground.layout().Contains(cell - ground.corner())) marks[cell - ground.corner()] = 1;
  }
  return marks;
}

// Calls `visit(cell, pictures)` for each entry of `told` that is in the window, with the window's cell.
template <typename Visitor>
void ForCellsInWindow(std::map<Cell, uint8_t>& told, const Ground& ground, const Visitor& visit) {
  const Cell last = ground.corner() + Cell{ground.layout().width, 0};
  for (auto entry = told.lower_bound(ground.corner()); entry != told.end() && entry->first < last; ++entry) {
    const Cell cell = entry->first - ground.corner();
    if (ground.layout().Contains(cell)) visit(cell, entry->second);
  }
}

// Fills gaps of a cell or two.
Grid<uint8_t> Closed(const Grid<uint8_t>& marks) {
  Grid<uint8_t> closed = Dilate(marks, 1);
  const Grid<uint8_t> wide = closed;
  for (size_t index = 0; index < wide.cells().size(); ++index) {
    if (wide.cells()[index] == 0 || marks.cells()[index] != 0) continue;
    const Cell cell = wide.layout().CellOf(index);
    for (int y = cell.y - 1; y <= cell.y + 1; ++y) {
      for (int x = cell.x - 1; x <= cell.x + 1; ++x) closed[cell] &= wide.ValueOr({x, y}, 0);
    }
  }
  return closed;
}

}  // namespace

void Reporter::Update(const Ground& ground, const Point2& position, std::span<const Point2> lidar_returns) {
  const GridLayout& layout = ground.layout();
  Grid<uint8_t> known(layout);
  for (const Point2& point : lidar_returns) {
    if (layout.Contains(layout.CellAt(point))) known[layout.CellAt(point)] = 1;
  }
  known = Dilate(known, kByLidarCells);

  const Grid<uint8_t> by_obstacle = Dilate(ground.marks(), kByObstacleCells);
  gone_.clear();
  ForCellsInWindow(told_, ground, [&](Cell cell, uint8_t& pictures) {
    known[cell] = 1;
    const bool is_near = (layout.CentreOf(cell) - position).norm() < kClearingRangeM;
    if (by_obstacle[cell] != 0) {
      pictures = 0;
    } else if (is_near && ground.floor()[cell].sight == FloorSight::kSeen && pictures < kPicturesToClear) {
      ++pictures;
    }
    if (pictures == kPicturesToClear) gone_.push_back(cell + ground.corner());
  });

  const Grid<uint8_t> waiting = Draw(new_, ground);
  new_.clear();
  for (size_t index = 0; index < layout.size(); ++index) {
    if (ground.marks().cells()[index] == 0 || known.cells()[index] != 0) continue;
    const Column& column = ground.columns().cells()[index];
    const bool is_at_hole = column.voxels == 0;
    if (is_at_hole || column.is_confirmed || waiting.cells()[index] != 0) {
      new_.push_back(layout.CellOf(index) + ground.corner());
    }
  }
}

bool Reporter::HasNews() const { return new_.size() >= kNewsCells || gone_.size() >= kNewsCells; }

ObstacleReport Reporter::Take(const Ground& ground, const Point2& position) {
  ObstacleReport report;
  if (!HasNews()) return report;
  size_t corners = 0;
  for (Island& island : FindIslands(Dilate(Draw(gone_, ground), 1))) {
    if (corners > kCornersInReport) break;
    for (const Cell cell : island.cells) told_.erase(cell + ground.corner());
    corners += island.outline.size();
    report.clear.push_back(std::move(island.outline));
  }

  // Taking in the told cells that are beside the new ones makes one piece of many slivers.
  Grid<uint8_t> pieces = Draw(new_, ground);
  const Grid<uint8_t> beside = Dilate(pieces, 2);
  ForCellsInWindow(told_, ground, [&](Cell cell, uint8_t) { pieces[cell] |= beside[cell] & ground.marks()[cell]; });
  std::vector<Island> islands = FindIslands(Closed(pieces));
  std::ranges::stable_sort(islands, {}, [&](const Island& island) { return SignedDistance(island.outline, position); });
  for (Island& island : islands) {
    if (corners > kCornersInReport) break;
    float headroom_m = std::numeric_limits<float>::infinity();
    for (const Cell cell : island.cells) {
      told_[cell + ground.corner()] = 0;
      if (pieces[cell] != 0) headroom_m = std::min(headroom_m, ground.HeadroomAt(cell));
    }
    if (island.cells.size() <= kSpeckCells) continue;
    corners += island.outline.size();
    report.obstacles.push_back({std::move(island.outline), std::isfinite(headroom_m) ? headroom_m : 0});
  }

  std::erase_if(new_, [&](Cell cell) { return told_.contains(cell); });
  std::erase_if(gone_, [&](Cell cell) { return !told_.contains(cell); });
  if (told_.size() > kMostCellsTold) {
    std::erase_if(told_, [&](const auto& entry) { return !ground.layout().Contains(entry.first - ground.corner()); });
  }
  return report;
}

}  // namespace covey
