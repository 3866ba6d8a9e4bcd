#include "agent/sensing/blind_spots.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "agent/sensing/scan_geometry.h"

namespace covey {
namespace {

constexpr int kPointsOnOutline = 24;

constexpr double kCellM = 0.03;
constexpr double kBeyondBodyM = 0.25;  // More than the robot needs to stop when it reverses.
constexpr double kRangeNoiseM = 0.03;
constexpr size_t kMostTiles = 4096;
constexpr int kTilesKeptEachWay = 30;

Point2 CentreOf(Cell cell) { return Point2(cell.x, cell.y) * kCellM; }
std::pair<int, int> TileOf(Cell cell) { return {cell.x >> 3, cell.y >> 3}; }
uint64_t BitOf(Cell cell) { return uint64_t{1} << ((cell.y & 7) * 8 + (cell.x & 7)); }

std::vector<Cell> CellsWithin(double radius_m, const Point2& centre) {
  std::vector<Cell> cells;
  for (int y = FloorToInt((centre.y() - radius_m) / kCellM); y * kCellM < centre.y() + radius_m; ++y) {
    for (int x = FloorToInt((centre.x() - radius_m) / kCellM); x * kCellM < centre.x() + radius_m; ++x) {
      if ((CentreOf({x, y}) - centre).squaredNorm() < radius_m * radius_m) cells.push_back({x, y});
    }
  }
  return cells;
}

bool IsUnseen(const Point2& point_in_body, std::span<const LidarProfile> lidars) {
  return std::ranges::none_of(lidars, [&](const LidarProfile& lidar) {
    const Pose2& mount = lidar.body_from_sensor;
    return std::abs(Bearing(mount.Unrotate(point_in_body - mount.position()))) <= lidar.fov / 2;
  });
}

}  // namespace

std::vector<Point2> UnseenOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                   std::span<const LidarProfile> lidars) {
  const Pose2 body_from_local = local_from_body.Inverse();
  std::vector<Point2> points;
  for (const NearbyRobot& robot : robots) {
    for (int i = 0; i < kPointsOnOutline; ++i) {
      const Point2 point = robot.position + robot.radius_m * UnitVector(2 * kPi * i / kPointsOnOutline);
      if (IsUnseen(body_from_local * point, lidars)) points.push_back(point);
    }
  }
  return points;
}

std::vector<Point2> OverlookedOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                       std::span<const Scan> scans) {
  std::vector<NearbyRobot> overlooked;
  std::ranges::copy_if(robots, std::back_inserter(overlooked), [&](const NearbyRobot& robot) {
    return std::ranges::any_of(scans, [&](const Scan& scan) {
      const Point2 centre = (local_from_body * scan.body_from_sensor).Inverse() * robot.position;
      const double range_m = std::max(centre.norm(), scan.range_min_m + kRangeNoiseM);
      return SeesPast(scan, centre.normalized() * range_m, 0);
    });
  });
  return UnseenOutlines(overlooked, local_from_body, {});
}

std::vector<Point2> SeenFloor::Update(const SensorFrame& frame, const Pose2& local_from_body) {
  if (std::ranges::any_of(profile_.lidars, [](const LidarProfile& lidar) { return lidar.fov > Radians(359); }))
    return {};
  const double trusted_m = start_ ? 0 : margin_m_;
  start_ = start_.value_or(local_from_body.position());
  const Pose2 body_from_local = local_from_body.Inverse();
  std::vector<Cell> unknown;
  for (const Cell cell : CellsWithin(profile_.footprint.OuterRadius() + kBeyondBodyM, local_from_body.position())) {
    if (IsSeen(cell)) continue;
    const Point2 point = body_from_local * CentreOf(cell);
    const auto sees_it = [&](const Scan& scan) {
      return SeesPast(scan, scan.body_from_sensor.Unrotate(point - scan.body_from_sensor.position()), -kRangeNoiseM);
    };
    if (std::ranges::any_of(frame.scans, sees_it) || profile_.footprint.DistanceTo(point) < trusted_m) {
      MarkSeen(cell);
    } else if (IsUnseen(point, profile_.lidars)) {
      unknown.push_back(cell);
    }
  }
  if (tiles_.size() > kMostTiles) {
    const auto [x, y] = TileOf(GridLayout{.resolution_m = kCellM}.CellAt(local_from_body.position()));
    absl::erase_if(tiles_, [x = x, y = y](const auto& tile) {
      return std::max(std::abs(tile.first.first - x), std::abs(tile.first.second - y)) > kTilesKeptEachWay;
    });
  }

  constexpr std::array<Cell, 4> kSides = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  std::vector<Point2> edge;
  for (const Cell cell : unknown) {
    if (std::ranges::any_of(kSides, [&](Cell side) { return IsSeen(cell + side); })) edge.push_back(CentreOf(cell));
  }
  return edge;
}

void SeenFloor::TrustStart(double radius_m) {
  if (!start_) return;
  for (const Cell cell : CellsWithin(radius_m, *start_)) MarkSeen(cell);
}

bool SeenFloor::IsSeen(Cell cell) const {
  const auto tile = tiles_.find(TileOf(cell));
  return tile != tiles_.end() && (tile->second & BitOf(cell)) != 0;
}

void SeenFloor::MarkSeen(Cell cell) { tiles_[TileOf(cell)] |= BitOf(cell); }

}  // namespace covey
