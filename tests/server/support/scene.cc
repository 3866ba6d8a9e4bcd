#include "tests/server/support/scene.h"

#include <gtest/gtest.h>

#include <cmath>
#include <utility>

#include "tests/support/ascii_grid.h"

namespace covey {
namespace {

constexpr double kCellM = 0.05;
constexpr double kRoomLimitM = 0.8;
constexpr int kTileCells = MapSnapshot::kTileCells;

}  // namespace

Capabilities SmallRobot() {
  return {.footprint = Footprint::Disc(0.18),
          .max_speed_mps = 0.5,
          .max_turn_rate_rps = 1.5,
          .lidar_range_m = 8,
          .lidar_fov = 2 * kPi};
}

Scene::Scene(std::vector<std::string> rows, double metres_per_character)
    : rows_(std::move(rows)), metres_per_character_(metres_per_character) {
  map_.id = 1;
  map_.grid = GridFromAscii(rows_, metres_per_character, static_cast<int>(std::lround(metres_per_character / kCellM)));
  map_.frames = SubmapFrames({SubmapFrames::Frame{.map = 1}});
  map_.revision = 1;
  map_.tile_revisions = Grid<uint64_t>({.width = (map_.grid.width() + kTileCells - 1) / kTileCells,
                                        .height = (map_.grid.height() + kTileCells - 1) / kTileCells},
                                       map_.revision);
  terrain_.Update(map_, {}, kRoomLimitM, {});
}

Point2 Scene::operator[](char letter) const {
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (const size_t column = rows_[row].find(letter); column != std::string::npos) {
      return Point2(column + 0.5, rows_.size() - row - 0.5) * metres_per_character_;
    }
  }
  ADD_FAILURE() << "The scene has no " << letter;
  return Point2::Zero();
}

Traveller Scene::RobotAt(char letter) const {
  return {.name = {letter}, .capabilities = SmallRobot(), .map_from_body = Pose2((*this)[letter], 0)};
}

MapSnapshot NextSnapshot(const MapSnapshot& before, const MapSnapshot& after) {
  MapSnapshot next = before;
  next.grid = after.grid;
  ++next.revision;
  for (size_t i = 0; i < next.grid.cells().size(); ++i) {
    const Cell cell = next.grid.layout().CellOf(i);
    if (next.grid[cell] != before.grid[cell]) {
      next.tile_revisions[{cell.x / kTileCells, cell.y / kTileCells}] = next.revision;
    }
  }
  return next;
}

}  // namespace covey
