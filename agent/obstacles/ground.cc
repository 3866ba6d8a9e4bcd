#include "agent/obstacles/ground.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "agent/obstacles/islands.h"

namespace covey {
namespace {

constexpr double kRollStepM = 0.4;
constexpr double kUprightM = 0.3;  // So much surface over one cell is a wall or a leg.
constexpr int kMostHoleEvidence = 2 * FloorCell::kHoleEvidence;

void Learn(FloorSight sight, FloorCell& cell) {
  int evidence = cell.hole_evidence;
  if (sight == FloorSight::kMissing) evidence += FloorCell::kHoleEvidence;
  if (sight == FloorSight::kBlank && !cell.is_glimpsed) ++evidence;
  if (sight == FloorSight::kSeen) --evidence;
  cell.hole_evidence = static_cast<uint8_t>(std::clamp(evidence, 0, kMostHoleEvidence));
  cell.is_glimpsed = cell.is_glimpsed || sight == FloorSight::kGlimpsed || sight == FloorSight::kSeen;
  cell.is_checked = cell.is_checked || sight == FloorSight::kSeen;
  cell.sight = sight;
}

}  // namespace

Ground::Ground(double cell_m, double reach_m) {
  const int half = static_cast<int>((reach_m + kRollStepM) / cell_m) + 1;
  const GridLayout window{Point2::Constant(-half * cell_m), cell_m, 2 * half, 2 * half};
  corner_ = {-half, -half};
  floor_ = Grid<FloorCell>(window);
  columns_ = Grid<Column>(window);
  marks_ = Grid<uint8_t>(window);
}

void Ground::Follow(const Point2& position) {
  GridLayout window = layout();
  const Cell shift = window.CellAt(position) - Cell{window.width / 2, window.height / 2};
  if (std::max(std::abs(shift.x), std::abs(shift.y)) * window.resolution_m < kRollStepM) return;
  corner_ = corner_ + shift;
  window.origin = Point2(corner_.x, corner_.y) * window.resolution_m;
  Grid<FloorCell> moved(window);
  for (int y = 0; y < window.height; ++y) {
    for (int x = 0; x < window.width; ++x) moved[{x, y}] = floor_.ValueOr(Cell{x, y} + shift, {});
  }
  floor_ = std::move(moved);
  columns_ = Grid<Column>(window);
  marks_ = Grid<uint8_t>(window);
}

void Ground::Look(const DepthPicture& picture, const Pose2& local_from_body, double range_m) {
  for (FloorCell& cell : floor_.cells()) cell.sight = FloorSight::kHidden;
  const Pose2 body_from_local = local_from_body.Inverse();
  ForCellsWithin(layout(), local_from_body.position(), range_m, [&](Cell cell) {
    const FloorSight sight = picture.FloorAt((body_from_local * layout().CentreOf(cell)).cast<float>());
    if (sight != FloorSight::kHidden) Learn(sight, floor_[cell]);
  });
}

void Ground::StandOn(const Footprint& footprint, const Pose2& local_from_body) {
  const Pose2 body_from_local = local_from_body.Inverse();
  ForCellsWithin(layout(), local_from_body.position(), footprint.OuterRadius(), [&](Cell cell) {
    if (floor_[cell].is_checked || footprint.DistanceTo(body_from_local * layout().CentreOf(cell)) > 0) return;
    floor_[cell] = {.is_glimpsed = true, .is_checked = true};
  });
}

void Ground::StartProjection() {
  std::ranges::fill(columns_.cells(), Column{});
  std::ranges::fill(marks_.cells(), 0);
}

void Ground::Project(const Voxel& voxel, bool is_confirmed) {
  const Point2 place = voxel.point.head<2>().cast<double>();
  const Cell cell = layout().CellAt(place);
  Column& column = columns_[cell];
  column.lowest_m = column.voxels == 0 ? voxel.point.z() : std::min(column.lowest_m, voxel.point.z());
  column.highest_m = std::max(column.highest_m, voxel.point.z());
  column.offset_sum += (place - layout().origin).cast<float>();
  column.is_confirmed = column.is_confirmed || is_confirmed;
  ++column.voxels;
  marks_[cell] = 1;
}

// A cell is a hole if its centre is, so the rim may lie in the next one.
void Ground::FinishProjection() {
  for (size_t index = 0; index < layout().size(); ++index) {
    if (!floor_.cells()[index].is_hole()) continue;
    ForCellsWithin(layout(), layout().CentreOf(layout().CellOf(index)), 1.5 * layout().resolution_m,
                   [&](Cell cell) { marks_[cell] = 1; });
  }
}

void Ground::ForgetBeyond(const Point2& centre, double radius_m, double lidar_height_m) {
  for (size_t index = 0; index < layout().size(); ++index) {
    const Cell cell = layout().CellOf(index);
    if (columns_[cell].voxels == 0 || floor_[cell].is_hole() || (layout().CentreOf(cell) - centre).norm() <= radius_m)
      continue;
    const Column& column = columns_[cell];
    const bool is_solid = column.voxels * layout().resolution_m > kUprightM;
    if (!is_solid || column.lowest_m > lidar_height_m || column.highest_m < lidar_height_m)
      floor_[cell] = {.is_doubted = true};
  }
}

float Ground::HeadroomAt(Cell cell) const {
  return floor_[cell].is_hole() ? 0
                                : std::max(0.0F, columns_[cell].lowest_m - static_cast<float>(layout().resolution_m));
}

std::vector<Obstacle> Ground::Outlines() const {
  std::vector<Obstacle> obstacles;
  for (Island& island : FindIslands(marks_)) {
    float headroom_m = std::numeric_limits<float>::infinity();
    for (const Cell cell : island.cells) headroom_m = std::min(headroom_m, HeadroomAt(cell));
    obstacles.push_back({std::move(island.outline), headroom_m});
  }
  return obstacles;
}

bool Ground::IsByUpright(Cell cell) const {
  for (int y = cell.y - 1; y <= cell.y + 1; ++y) {
    for (int x = cell.x - 1; x <= cell.x + 1; ++x) {
      if (columns_.ValueOr({x, y}, {}).voxels * layout().resolution_m > kUprightM) return true;
    }
  }
  return false;
}

std::vector<Point2> Ground::EdgePoints() const {
  constexpr std::array<Cell, 4> kAround = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  std::vector<Point2> points;
  for (size_t index = 0; index < layout().size(); ++index) {
    if (marks_.cells()[index] == 0) continue;
    const Cell cell = layout().CellOf(index);
    const auto is_open = [&](Cell side) { return marks_.ValueOr(cell + side, 0) == 0; };
    const Column& column = columns_[cell];
    if (std::ranges::none_of(kAround, is_open)) continue;
    if (column.voxels > 0 && IsByUpright(cell)) {
      points.emplace_back(layout().origin + column.offset_sum.cast<double>() / column.voxels);
      continue;
    }
    for (const Cell side : kAround) {
      if (is_open(side))
        points.emplace_back(layout().CentreOf(cell) + Point2(side.x, side.y) * layout().resolution_m / 2);
    }
  }
  return points;
}

}  // namespace covey
