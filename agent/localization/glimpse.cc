#include "agent/localization/glimpse.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <tuple>

#include "shared/grid/grid.h"

namespace covey {
namespace {

constexpr float kLongestLineM = 15;
constexpr size_t kMostGlimpses = 40;
constexpr double kGlimpseEveryM = 0.3;
constexpr double kGlimpseEveryRad = 0.4;

// A beam that met nothing says less than one that met a wall.
double SpacingOf(const SightLine& line) { return line.hit ? 0.15 : 0.5; }

// A lone beam with no return is a dropout.
bool IsDropout(const PackedScan& scan, size_t beam) {
  return !scan.IsReturn(beam) &&
         (beam == 0 || beam + 1 == scan.ranges.size() || scan.IsReturn(beam - 1) || scan.IsReturn(beam + 1));
}

}  // namespace

std::vector<SightLine> SightLinesOf(std::span<const PackedScan> scans) {
  std::vector<SightLine> lines;
  for (const PackedScan& scan : scans) {
    for (const Beam& beam : Unpack(scan)) {
      if (IsDropout(scan, beam.index)) continue;
      const Eigen::Vector2f end = beam.origin + beam.direction * std::min(beam.range_m, kLongestLineM);
      const SightLine line{beam.origin.cast<double>(), end.cast<double>(), beam.hit && beam.range_m <= kLongestLineM};
      if (lines.empty() || (line.to - lines.back().to).norm() >= SpacingOf(line)) lines.push_back(line);
    }
  }
  return lines;
}

bool Glimpses::Add(const Glimpse& glimpse, const Pose2& local_from_body) {
  if (!kept_.empty() && Distance(kept_.front().first, local_from_body) < kGlimpseEveryM &&
      AngleBetween(kept_.front().first, local_from_body) < kGlimpseEveryRad) {
    return false;
  }
  kept_.emplace_front(local_from_body, glimpse);
  if (kept_.size() > kMostGlimpses) kept_.pop_back();
  return true;
}

Glimpse Glimpses::MergedIn(const Pose2& local_from_body) const {
  constexpr double kPointSpacingM = 0.1;
  Glimpse merged;
  absl::flat_hash_set<std::tuple<int, int, bool>> taken;
  for (const auto& [local_from_then, glimpse] : kept_) {
    const Pose2 body_from_then = local_from_body.Inverse() * local_from_then;
    for (const SurfacePoint& point : glimpse.points) merged.points.push_back(body_from_then * point);
    for (const SightLine& line : glimpse.lines) {
      const SightLine moved{body_from_then * line.from, body_from_then * line.to, line.hit};
      const Cell end = GridLayout{.resolution_m = SpacingOf(line)}.CellAt(moved.to);
      if (taken.emplace(end.x, end.y, line.hit).second) merged.lines.push_back(moved);
    }
  }
  merged.points = Thin(merged.points, kPointSpacingM);
  return merged;
}

}  // namespace covey
