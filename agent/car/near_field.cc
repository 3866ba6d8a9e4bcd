#include "agent/car/near_field.h"

#include <algorithm>
#include <limits>
#include <optional>

#include "agent/car/person_fit.h"

namespace covey {
namespace {

constexpr double kTrailLastsS = 3;
constexpr double kOnBeamM = 0.08;
constexpr double kAtLidarM = 0.05;
constexpr double kWallSeenForM = 0.4;  // Any less may be a person.
constexpr double kWallBreakM = 0.15;
constexpr double kWallDoubtM = 0.03;

// A point on a straight wall, and the way that it runs, in the sensor's frame.
struct WallLine {
  Point2 point;
  Point2 along;
};

// The wall that goes out of range between `beam` and the first returns in the direction of `step`, if there is one.
std::optional<WallLine> WallBeside(const Scan& scan, ptrdiff_t beam, int step) {
  std::optional<Point2> first;
  Point2 last = Point2::Zero();
  for (; beam >= 0 && beam < std::ssize(scan.ranges_m) && !scan.IsClear(beam); beam += step) {
    if (!scan.IsReturn(beam)) continue;
    const Point2 point = UnitVector(scan.BeamAngle(beam)) * scan.ranges_m[beam];
    if (first ? (point - last).norm() > kWallBreakM : point.norm() > scan.range_min_m + kWallBreakM) break;
    first = first.value_or(point);
    last = point;
    if ((last - *first).norm() > kWallSeenForM) return WallLine{*first, last - *first};
  }
  return std::nullopt;
}

double GuessRange(const Scan& scan, size_t beam) {
  double range_m = std::numeric_limits<double>::infinity();
  for (const int step : {-1, 1}) {
    const std::optional<WallLine> wall = WallBeside(scan, static_cast<ptrdiff_t>(beam), step);
    if (!wall) continue;
    const double metres = Cross(wall->point, wall->along) / Cross(UnitVector(scan.BeamAngle(beam)), wall->along);
    if (metres > 0) range_m = std::min(range_m, metres - kWallDoubtM);
  }
  return range_m < scan.range_min_m + kWallDoubtM ? std::max(range_m, kAtLidarM) : kAtLidarM;
}

}  // namespace

bool IsUnexplained(const Scan& completed, size_t beam) {
  return completed.ranges_m[beam] == static_cast<float>(kAtLidarM);
}

SensorFrame NearField::Complete(const SensorFrame& frame, const Pose2& local_from_body,
                                std::span<const Point2> remembered, std::span<const NearbyRobot> movers) {
  while (!trail_.empty() && frame.time_s - trail_.front().first > kTrailLastsS) trail_.pop_front();
  for (const NearbyRobot& mover : movers) trail_.emplace_back(frame.time_s, mover);

  SensorFrame completed{.time_s = frame.time_s, .velocity = frame.velocity};
  for (const Scan& scan : frame.scans) {
    const std::vector<Point2> fixed = FixedNear(scan, local_from_body * scan.body_from_sensor, remembered);
    Scan& whole = completed.scans.emplace_back(scan);
    whole.range_min_m = 0;
    for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      if (scan.IsReturn(beam) || scan.IsClear(beam)) continue;
      const Point2 way = UnitVector(scan.BeamAngle(beam));
      const auto is_on_beam = [&](const Point2& point) {
        return way.dot(point) > 0 && std::abs(Cross(way, point)) < kOnBeamM;
      };
      const bool is_news = IsTooNear(scan, beam) && std::ranges::none_of(fixed, is_on_beam);
      whole.ranges_m[beam] =
          is_news ? static_cast<float>(GuessRange(scan, beam)) : std::numeric_limits<float>::quiet_NaN();
    }
  }
  return completed;
}

std::vector<Point2> NearField::FixedNear(const Scan& scan, const Pose2& local_from_sensor,
                                         std::span<const Point2> remembered) const {
  const double reach_m = scan.range_min_m + kOnBeamM;
  std::vector<Point2> fixed;
  for (const Point2& point : remembered) {
    const Point2 offset = point - local_from_sensor.position();
    if (offset.squaredNorm() > reach_m * reach_m) continue;
    if (std::ranges::none_of(trail_, [&](const auto& visit) { return visit.second.MayCover(point); })) {
      fixed.push_back(local_from_sensor.Unrotate(offset));
    }
  }
  return fixed;
}

}  // namespace covey
