#include "agent/sensing/obstacle_memory.h"

#include <algorithm>
#include <cmath>

#include <utility>

#include "agent/sensing/scan_geometry.h"
#include "shared/grid/grid.h"

namespace covey {
namespace {

constexpr double kSpacingM = 0.02;      // Between the points kept along a surface.
constexpr double kSameSurfaceM = 0.04;  // Ranges that differ by less differ by noise.
constexpr double kMemoryCellM = 0.03;

// Close to the lidar many beams meet one patch of surface, and their mean has less noise than any of them.
double SmoothedRange(const Scan& scan, size_t beam) {
  constexpr double kMostBeamsEachSide = 10;
  const double range_m = RangeOf(scan, beam);
  const double beams_in_patch = std::min(kMostBeamsEachSide, kSpacingM / std::abs(range_m * scan.angle_increment));
  const size_t reach = std::min({static_cast<size_t>(beams_in_patch), beam, scan.ranges_m.size() - 1 - beam});
  double sum_m = range_m;
  int count = 1;
  for (size_t offset = 1; offset <= reach; ++offset) {
    // In pairs, so that a slanting surface stays where it is.
    const double pair_m = RangeOf(scan, beam - offset) + RangeOf(scan, beam + offset);
    if (!(std::abs(pair_m - 2 * range_m) < 2 * kSameSurfaceM)) continue;
    sum_m += pair_m;
    count += 2;
  }
  return sum_m / count;
}

// The scan's returns within `range_m`, in the local frame, thinned but with both ends of every surface.
std::vector<Point2> PointsOf(const Scan& scan, const Twist2& velocity, const Pose2& local_from_body, double range_m) {
  std::vector<Point2> points;
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!(RangeOf(scan, beam) < range_m)) continue;
    Point2 point = scan.body_from_sensor * Point2(UnitVector(scan.BeamAngle(beam)) * SmoothedRange(scan, beam));
    if (scan.time_increment_s != 0) point = Integrate(velocity, scan.time_increment_s * beam) * point;
    point = local_from_body * point;
    const bool goes_on =
        beam + 1 < scan.ranges_m.size() && std::abs(RangeOf(scan, beam + 1) - RangeOf(scan, beam)) < kSameSurfaceM;
    if (goes_on && !points.empty() && (point - points.back()).norm() < kSpacingM) continue;
    if (point.allFinite()) points.push_back(point);
  }
  return points;
}

}  // namespace

void ObstacleMemory::Update(const SensorFrame& frame, const Pose2& local_from_body) {
  std::vector<Point2> remembered = std::exchange(points_, {});
  for (const Scan& scan : frame.scans) {
    const Pose2 sensor_from_local = (local_from_body * scan.body_from_sensor).Inverse();
    const auto is_in_view = [&](const Point2& point) {
      return SeesPast(scan, sensor_from_local * point, -kSameSurfaceM);
    };
    std::erase_if(remembered, is_in_view);

    const std::vector<Point2> seen = PointsOf(scan, frame.velocity, local_from_body, range_m_);
    points_.insert(points_.end(), seen.begin(), seen.end());
  }

  in_view_ = std::ssize(points_);

  // One remembered point in each small cell bounds the memory. The cells stay put, or they would sieve it away.
  const Point2 corner = ((local_from_body.position().array() - range_m_) / kMemoryCellM).floor() * kMemoryCellM;
  const int side = static_cast<int>(2 * range_m_ / kMemoryCellM) + 2;
  Grid<uint8_t> taken({.origin = corner, .resolution_m = kMemoryCellM, .width = side, .height = side});
  for (const Point2& point : remembered) {
    if (!((point - local_from_body.position()).squaredNorm() < range_m_ * range_m_)) continue;
    const Cell cell = taken.layout().CellAt(point);
    if (taken.layout().Contains(cell) && std::exchange(taken[cell], 1) == 0) points_.push_back(point);
  }
}

void ObstacleMemory::ForgetUnder(const Footprint& footprint, const Pose2& local_from_body) {
  const double radius_m = footprint.OuterRadius();
  const auto gone = std::remove_if(points_.begin() + in_view_, points_.end(), [&](const Point2& point) {
    const Point2 offset = point - local_from_body.position();
    return offset.squaredNorm() < radius_m * radius_m && footprint.DistanceTo(local_from_body.Unrotate(offset)) < 0;
  });
  points_.erase(gone, points_.end());
}

void ObstacleMemory::ForgetWithin(const Point2& centre, double radius_m) {
  const auto is_within = [&](const Point2& point) { return (point - centre).squaredNorm() < radius_m * radius_m; };
  in_view_ -= std::count_if(points_.begin(), points_.begin() + in_view_, is_within);
  std::erase_if(points_, is_within);
}

void ObstacleMemory::ForgetBeyond(const Point2& centre, double radius_m) {
  std::erase_if(points_, [&](const Point2& point) { return (point - centre).norm() > radius_m; });
  in_view_ = std::min(in_view_, std::ssize(points_));
}

}  // namespace covey
