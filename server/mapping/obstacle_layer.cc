#include "server/mapping/obstacle_layer.h"

#include <algorithm>
#include <cmath>

#include "shared/grid/fill.h"
#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kHeadroomUnitM = 0.02;
constexpr double kCameraLeverM = 3;
constexpr double kFarthestCornerM = 50;  // From the robot. No camera sees so far.

uint8_t ToHeadroom(double metres) {
  return static_cast<uint8_t>(1 + std::clamp(metres / kHeadroomUnitM + 1e-6, 0.0, 254.0));
}

double HeadroomM(uint8_t headroom) { return (headroom - 1) * kHeadroomUnitM; }

bool IsDrawable(const Polygon& in_body) {
  return !in_body.empty() &&
         std::ranges::all_of(in_body, [](const Point2& corner) { return corner.norm() < kFarthestCornerM; });
}

std::optional<Pose2> PoseIn(MapId map, const ObstacleSighting& sighting, const Atlas& atlas) {
  const PlacedSubmap& submap = atlas.submaps[sighting.submap];
  if (submap.map != map) return std::nullopt;
  return submap.map_from_submap * submap.content->views()[sighting.view].submap_from_body;
}

// The cells of `lattice` from `low` to `high`, with `low` and `high` those of the corners of a box round `polygon`.
std::pair<Cell, Cell> CellsAround(const Polygon& polygon, const GridLayout& lattice) {
  Point2 low = polygon.front();
  Point2 high = low;
  for (const Point2& corner : polygon) {
    low = low.cwiseMin(corner);
    high = high.cwiseMax(corner);
  }
  return {lattice.CellAt(low), lattice.CellAt(high)};
}

}  // namespace

void ObstacleLayer::Follow(const Renumbering& ids, std::span<const ObstacleSighting> log) {
  size_t entry = 0;
  RenumberEach(drawn_at_, [&](const auto& /*pose*/) { return ids[log[entry++].submap].has_value(); });
}

bool ObstacleLayer::Update(const Atlas& atlas, std::span<const ObstacleSighting> log) {
  if (IsStale(atlas, log)) {
    patches_.clear();
    drawn_at_.clear();
  }
  const size_t first = drawn_at_.size();
  for (const ObstacleSighting& sighting : log.subspan(first)) {
    const std::optional<Pose2>& map_from_body = drawn_at_.emplace_back(PoseIn(id_, sighting, atlas));
    if (!map_from_body) continue;
    const ObstacleReport& report = atlas.submaps[sighting.submap].content->views()[sighting.view].keyframe->obstacles;
    const double up_to_m = sighting.robot_height_m > 0 ? sighting.robot_height_m : HUGE_VAL;
    for (const Polygon& floor : report.clear) {
      if (IsDrawable(floor)) Clear(Transform(*map_from_body, floor), up_to_m);
    }
    for (const Obstacle& obstacle : report.obstacles) {
      if (IsDrawable(obstacle.outline)) Add(Transform(*map_from_body, obstacle.outline), obstacle.headroom_m);
    }
  }
  return first < log.size();
}

std::vector<ObstacleCell> ObstacleLayer::cells() const {
  std::vector<ObstacleCell> cells;
  for (const auto& [index, patch] : patches_) {
    for (int i = 0; i < kSide * kSide; ++i) {
      if (patch[i] == 0) continue;
      const Cell cell{index.x * kSide + i % kSide, index.y * kSide + i / kSide};
      cells.push_back({lattice_.CentreOf(cell), HeadroomM(patch[i])});
    }
  }
  return cells;
}

bool ObstacleLayer::IsStale(const Atlas& atlas, std::span<const ObstacleSighting> log) const {
  for (size_t i = 0; i < drawn_at_.size(); ++i) {
    const std::optional<Pose2> now = PoseIn(id_, log[i], atlas);
    if (now.has_value() != drawn_at_[i].has_value()) return true;
    if (now && ShiftAt(kCameraLeverM, *now, *drawn_at_[i]) > lattice_.resolution_m) return true;
  }
  return false;
}

void ObstacleLayer::Clear(const Polygon& floor, double up_to_m) {
  const GridLayout patch_lattice{.resolution_m = lattice_.resolution_m * kSide};
  const auto [low, high] = CellsAround(floor, patch_lattice);
  for (auto entry = patches_.lower_bound(low); entry != patches_.end() && entry->first.x <= high.x; ++entry) {
    const Cell index = entry->first;
    if (index.y < low.y || index.y > high.y) continue;
    const GridLayout layout{Point2(index.x, index.y) * patch_lattice.resolution_m, lattice_.resolution_m, kSide, kSide};
    ForEachRunInside(layout, floor, [&](Cell first, int count) {
      for (uint8_t& cell : std::span(entry->second).subspan(layout.IndexOf(first), count)) {
        if (HeadroomM(cell) < up_to_m) cell = 0;
      }
    });
  }
}

void ObstacleLayer::Add(const Polygon& outline, double headroom_m) {
  const uint8_t headroom = ToHeadroom(headroom_m >= 0 ? headroom_m : 0);
  const auto [low, high] = CellsAround(outline, lattice_);
  const GridLayout layout{Point2(low.x, low.y) * lattice_.resolution_m, lattice_.resolution_m, high.x - low.x + 1,
                          high.y - low.y + 1};
  bool covers_a_cell = false;
  ForEachRunInside(layout, outline, [&, origin = low](Cell first, int count) {
    covers_a_cell = true;
    for (int x = 0; x < count; ++x) Mark(origin + first + Cell{x, 0}, headroom);
  });
  // A thin thing may pass between the centres of the cells.
  for (size_t i = 0; i < outline.size() && !covers_a_cell; ++i) {
    WalkRay(lattice_, outline[i], outline[(i + 1) % outline.size()], [&](Cell cell, double) {
      Mark(cell, headroom);
      return true;
    });
  }
}

void ObstacleLayer::Mark(Cell cell, uint8_t headroom) {
  const Cell within{cell.x & (kSide - 1), cell.y & (kSide - 1)};
  uint8_t& held = patches_[{(cell.x - within.x) / kSide, (cell.y - within.y) / kSide}][within.y * kSide + within.x];
  held = held == 0 ? headroom : std::min(held, headroom);
}

}  // namespace covey
