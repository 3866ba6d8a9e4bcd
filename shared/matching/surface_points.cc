#include "shared/matching/surface_points.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <optional>

#include "shared/grid/grid.h"

namespace covey {
namespace {

constexpr double kLongestRangeM = 50;
constexpr double kSpacingM = 0.05;
constexpr double kFitRadiusM = 0.2;
// A fit is a line if the points spread this much along it, and no more than these across it, as standard deviations.
constexpr double kLeastLengthM = 0.04;
constexpr double kMostRoughnessM = 0.025;
constexpr double kMostRoughnessRatio = 0.3;

struct Return {
  Point2 point;
  Point2 direction;
  int beam = 0;
};

// The direction of the line through `returns`, if they make one.
std::optional<Point2> FitLine(std::span<const Return> returns) {
  Point2 sum = Point2::Zero();
  Point2 squares = Point2::Zero();
  double products = 0;
  for (const Return& one : returns) {
    sum += one.point;
    squares += one.point.cwiseAbs2();
    products += one.point.x() * one.point.y();
  }
  const auto count = static_cast<double>(returns.size());
  const Point2 mean = sum / count;
  const Point2 variance = squares / count - mean.cwiseAbs2();
  const double covariance = products / count - mean.x() * mean.y();
  const double half_difference = (variance.x() - variance.y()) / 2;
  const double spread = std::sqrt(half_difference * half_difference + covariance * covariance);
  const double along = variance.mean() + spread;
  const double across = variance.mean() - spread;
  if (along < kLeastLengthM * kLeastLengthM || across > kMostRoughnessM * kMostRoughnessM ||
      across > along * kMostRoughnessRatio * kMostRoughnessRatio) {
    return std::nullopt;
  }
  return (half_difference > 0 ? Point2(half_difference + spread, covariance)
                              : Point2(covariance, spread - half_difference))
      .normalized();
}

// Where returns are far apart, three make a line if the middle beam ends where it meets the chord of the other two.
// Distance from the chord would not do: any three returns across a step in depth lie close to a line.
std::optional<Point2> SparseLine(const Return& first, const Return& middle, const Return& last) {
  constexpr int kMostBeamsApart = 4;
  const Point2 chord = last.point - first.point;
  const double length_m = chord.norm();
  if (last.beam - first.beam > kMostBeamsApart || length_m < kFitRadiusM) return std::nullopt;
  const double tolerance_m = 0.03 + 0.04 * length_m;
  if (std::abs(Cross(chord, middle.point - first.point)) > tolerance_m * std::abs(Cross(chord, middle.direction))) {
    return std::nullopt;
  }
  return chord / length_m;
}

std::optional<Point2> TangentAt(std::span<const Return> returns, size_t centre) {
  const auto near = [&](size_t i) {
    return (returns[i].point - returns[centre].point).squaredNorm() < kFitRadiusM * kFitRadiusM;
  };
  size_t begin = centre;
  size_t end = centre + 1;
  while (begin > 0 && near(begin - 1)) --begin;
  while (end < returns.size() && near(end)) ++end;
  if (end - begin >= 3) return FitLine(returns.subspan(begin, end - begin));
  for (const size_t middle : {centre, centre - 1, centre + 1}) {
    if (middle == 0 || middle >= returns.size() - 1) continue;
    if (auto tangent = SparseLine(returns[middle - 1], returns[middle], returns[middle + 1])) return tangent;
  }
  return std::nullopt;
}

void AppendSurfacePoints(std::span<const Return> returns, SurfacePoints& points) {
  for (size_t begin = 0, end = 0; begin < returns.size(); begin = end) {
    Point2 sum = Point2::Zero();
    while (end < returns.size() && (returns[end].point - returns[begin].point).squaredNorm() < kSpacingM * kSpacingM) {
      sum += returns[end++].point;
    }
    const size_t centre = (begin + end - 1) / 2;
    const std::optional<Point2> tangent = TangentAt(returns, centre);
    Point2 normal = tangent ? Perpendicular(*tangent) : returns[centre].direction;
    if (normal.dot(returns[centre].direction) > 0) normal = -normal;
    points.push_back(
        {(sum / static_cast<double>(end - begin)).cast<float>(), normal.cast<float>(), tangent.has_value()});
  }
}

}  // namespace

SurfacePoints ExtractSurfacePoints(std::span<const PackedScan> scans) {
  SurfacePoints points;
  std::vector<Return> returns;
  for (const PackedScan& scan : scans) {
    returns.clear();
    returns.reserve(scan.ranges.size());
    for (const Beam& beam : Unpack(scan)) {
      if (!beam.hit || beam.range_m > kLongestRangeM) continue;
      returns.push_back({beam.end().cast<double>(), beam.direction.cast<double>(), beam.index});
    }
    points.reserve(points.size() + returns.size());
    AppendSurfacePoints(returns, points);
  }
  return points;
}

SurfacePoints Thin(std::span<const SurfacePoint> points, double spacing_m) {
  const GridLayout lattice{.resolution_m = spacing_m};
  absl::flat_hash_set<std::pair<int, int>> taken;
  SurfacePoints thinned;
  for (const SurfacePoint& point : points) {
    const Cell cell = lattice.CellAt(point.position.cast<double>());
    if (taken.emplace(cell.x, cell.y).second) thinned.push_back(point);
  }
  return thinned;
}

SurfacePoints Sample(std::span<const SurfacePoint> points, size_t count) {
  SurfacePoints sample(std::min(count, points.size()));
  for (size_t i = 0; i < sample.size(); ++i) sample[i] = points[i * points.size() / sample.size()];
  return sample;
}

}  // namespace covey
