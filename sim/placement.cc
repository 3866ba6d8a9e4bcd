#include "sim/placement.h"

#include <absl/strings/str_format.h>

#include <algorithm>

#include "shared/grid/distance_transform.h"
#include "sim/outline.h"

namespace covey {
namespace {

// Marks the cells that a shape covers. Every shape is at least a cell thick, however thin it really is.
void Stamp(const Outline& outline, Grid<uint8_t>& solid) {
  const GridLayout& layout = solid.layout();
  const Point2 reach = Point2::Constant(outline.radius_m() + layout.resolution_m);
  const Point2 far_corner = layout.CentreOf({layout.width - 1, layout.height - 1});
  const Cell first = layout.CellAt((outline.centre() - reach).cwiseMax(layout.origin).cwiseMin(far_corner));
  const Cell last = layout.CellAt((outline.centre() + reach).cwiseMax(layout.origin).cwiseMin(far_corner));
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      if (outline.DistanceTo(layout.CentreOf({x, y})) < layout.resolution_m * 0.71) solid[{x, y}] = 1;
    }
  }
}

// A camera sees no floor close by, so a robot must start well away from what only a camera shows.
bool IsByHiddenShape(const World& world, const RobotProfile& profile, const Point2& position) {
  constexpr double kOutOfBlindZoneM = 1.5;
  if (profile.cameras.empty()) return false;
  return std::ranges::any_of(world.shapes, [&](const Shape& shape) {
    const auto meets_it = [&](const LidarProfile& lidar) {
      return shape.z_min_m <= lidar.height_m && lidar.height_m <= shape.z_max_m;
    };
    return shape.z_min_m < profile.height_m && std::ranges::none_of(profile.lidars, meets_it) &&
           Outline(shape.outline, shape.world_from_shape).DistanceTo(position) < kOutOfBlindZoneM;
  });
}

Grid<uint8_t> SolidAtStart(const World& world, double height_m) {
  Grid<uint8_t> solid(world.floor.layout(), 1);
  for (int y = 1; y + 1 < solid.height(); ++y) {
    for (int x = 1; x + 1 < solid.width(); ++x) solid[{x, y}] = world.floor[{x, y}] == Occupancy::kFree ? 0 : 1;
  }
  const Pose2 floor_from_world = world.world_from_floor.Inverse();
  for (const Shape& shape : world.shapes) {
    if (!shape.ExistsAt(0) || shape.z_min_m >= height_m) continue;
    Stamp(Outline(shape.outline, floor_from_world * shape.world_from_shape), solid);
  }
  for (const Walker& walker : world.walkers) {
    Stamp(Outline(Footprint::Disc(walker.radius_m), floor_from_world * Pose2(walker.path.front(), 0)), solid);
  }
  return solid;
}

// The cells joined to `start` through `open`, nearest first. It closes them.
std::vector<Cell> Flood(Cell start, Grid<uint8_t>& open) {
  std::vector<Cell> cells = {start};
  open[start] = 0;
  for (size_t next = 0; next < cells.size(); ++next) {
    for (const Cell step : {Cell{1, 0}, Cell{0, 1}, Cell{-1, 0}, Cell{0, -1}}) {
      const Cell cell = cells[next] + step;
      if (open.ValueOr(cell, 0) == 0) continue;
      open[cell] = 0;
      cells.push_back(cell);
    }
  }
  return cells;
}

std::vector<Cell> LargestRegion(Grid<uint8_t> open) {
  std::vector<Cell> largest;
  for (size_t index = 0; index < open.cells().size(); ++index) {
    if (open.cells()[index] == 0) continue;
    std::vector<Cell> region = Flood(open.layout().CellOf(index), open);
    if (region.size() > largest.size()) largest = std::move(region);
  }
  return largest;
}

// Of the cells with the most clearance, the one nearest the middle of `region`.
Cell RoomiestCell(const std::vector<Cell>& region, const Grid<float>& clearance_m) {
  Point2 middle = Point2::Zero();
  for (const Cell cell : region) middle += Point2(cell.x, cell.y) / static_cast<double>(region.size());
  return std::ranges::min(region, {}, [&](Cell cell) {
    return std::pair(-clearance_m[cell], (Point2(cell.x, cell.y) - middle).squaredNorm());
  });
}

}  // namespace

absl::StatusOr<std::vector<Pose2>> PlaceRobots(const World& world, const RobotProfile& profile, int count) {
  return PlaceRobots(world, std::vector<RobotProfile>(std::max(count, 1), profile));
}

absl::StatusOr<std::vector<Pose2>> PlaceRobots(const World& world, std::span<const RobotProfile> fleet) {
  const GridLayout& layout = world.floor.layout();
  double radius_m = 0;
  double half_width_m = 0;
  double height_m = 0;
  for (const RobotProfile& profile : fleet) {
    radius_m = std::max(radius_m, profile.footprint.OuterRadius());
    half_width_m = std::max(half_width_m, profile.footprint.InnerRadius());
    height_m = std::max(height_m, profile.height_m);
  }
  const double roomy_m = radius_m + 1.5 + layout.resolution_m;
  const Grid<float> clearance_m = DistanceTransform(SolidAtStart(world, height_m), roomy_m);
  const double passable_m = half_width_m + 0.1 + layout.resolution_m / 2;
  Grid<uint8_t> open(layout);
  std::ranges::transform(clearance_m.cells(), open.cells().begin(), [&](float metres) { return metres > passable_m; });
  std::vector<Cell> region = LargestRegion(open);
  if (!region.empty()) region = Flood(RoomiestCell(region, clearance_m), open);

  std::vector<Pose2> starts;
  for (const auto& [gap_m, is_wary] : {std::pair(0.6, true), {0.2, true}, {0.6, false}, {0.2, false}}) {
    starts.clear();
    for (const Cell cell : region) {
      // Whole millimetres read well in summaries and on command lines.
      const Point2 position = (world.world_from_floor * layout.CentreOf(cell) * 1000).array().round() / 1000;
      const auto crowds = [&, gap_m = gap_m](const Pose2& start) {
        return (start.position() - position).norm() < 2 * radius_m + gap_m;
      };
      if (clearance_m[cell] < radius_m + gap_m / 2 + layout.resolution_m || std::ranges::any_of(starts, crowds))
        continue;
      if (is_wary && IsByHiddenShape(world, fleet[starts.size()], position)) continue;
      const double away = starts.empty() ? 0 : Bearing(position - starts.front().position());
      starts.emplace_back(position, std::round(away * 100) / 100);
      if (starts.size() == fleet.size()) return starts;
    }
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "the world's largest floor has room for %d of the %d robots; use fewer, or place them with --start",
      starts.size(), fleet.size()));
}

}  // namespace covey
