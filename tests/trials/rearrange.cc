#include "tests/trials/rearrange.h"

#include <algorithm>

#include "shared/grid/distance_transform.h"

namespace covey {
namespace {

Grid<uint8_t> SolidsOf(const OccupancyGrid& floor) {
  Grid<uint8_t> solid(floor.layout());
  std::ranges::transform(floor.cells(), solid.cells().begin(), [](Occupancy cell) { return cell != Occupancy::kFree; });
  return solid;
}

// Takes the marked cells that are joined to `first` out of `marks`.
std::vector<Cell> TakePiece(Cell first, Grid<uint8_t>& marks) {
  std::vector<Cell> piece{first};
  marks[first] = 0;
  for (size_t next = 0; next < piece.size(); ++next) {
    for (int index = 0; index < 9; ++index) {
      const Cell cell = piece[next] + Cell{index % 3 - 1, index / 3 - 1};
      if (marks.ValueOr(cell, 0) == 0) continue;
      marks[cell] = 0;
      piece.push_back(cell);
    }
  }
  return piece;
}

}  // namespace

std::vector<Point2> RoomyFloor(const OccupancyGrid& floor, const Point2& start, double room_m) {
  const Grid<float> room = DistanceTransform(SolidsOf(floor), 2 * room_m);
  Grid<uint8_t> roomy(floor.layout());
  std::ranges::transform(room.cells(), roomy.cells().begin(), [&](float metres) { return metres >= room_m; });
  std::vector<Point2> points;
  const int rim = static_cast<int>(room_m / floor.layout().resolution_m) + 1;  // All off the grid is solid.
  for (const Cell cell : TakePiece(floor.layout().CellAt(start), roomy)) {
    if (floor.layout().Contains(cell - Cell{rim, rim}) && floor.layout().Contains(cell + Cell{rim, rim})) {
      points.push_back(floor.layout().CentreOf(cell));
    }
  }
  return points;
}

int MoveFurniture(OccupancyGrid& floor, double share, std::mt19937_64& random) {
  constexpr double kLargestM2 = 4;
  constexpr int kTries = 50;
  const GridLayout& layout = floor.layout();
  Grid<uint8_t> solid = SolidsOf(floor);
  std::vector<std::vector<Cell>> pieces;
  for (size_t index = 0; index < layout.size(); ++index) {
    if (solid.cells()[index] == 0) continue;
    std::vector<Cell> piece = TakePiece(layout.CellOf(index), solid);
    const double area_m2 = static_cast<double>(piece.size()) * layout.resolution_m * layout.resolution_m;
    if (area_m2 <= kLargestM2) pieces.push_back(std::move(piece));
  }
  std::shuffle(pieces.begin(), pieces.end(), random);
  int moved = 0;
  for (const std::vector<Cell>& piece : pieces) {
    if (moved >= share * static_cast<double>(pieces.size())) break;
    for (const Cell cell : piece) floor[cell] = Occupancy::kFree;
    Cell shift;
    for (int tries = 0; tries < kTries && shift == Cell{}; ++tries) {
      const double metres = std::uniform_real_distribution(0.3, 1.5)(random);
      const Point2 cells = UnitVector(std::uniform_real_distribution(-kPi, kPi)(random)) * metres / layout.resolution_m;
      const Cell trial{FloorToInt(cells.x() + 0.5), FloorToInt(cells.y() + 0.5)};
      const auto lands_free = [&](Cell cell) {
        return floor.ValueOr(cell + trial, Occupancy::kUnknown) == Occupancy::kFree;
      };
      if (std::ranges::all_of(piece, lands_free)) shift = trial;
    }
    for (const Cell cell : piece) floor[cell + shift] = Occupancy::kOccupied;
    if (shift != Cell{}) ++moved;
  }
  return moved;
}

}  // namespace covey
