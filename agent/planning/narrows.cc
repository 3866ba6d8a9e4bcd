#include "agent/planning/narrows.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <optional>
#include <utility>

#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kProbeSpacingM = 0.1;
constexpr double kSpareM = 0.08;  // With this much on each side of its turning circle, a body needs no help.
constexpr double kNarrowestGapM = 0.02;
constexpr double kSettlingM = 0.15;  // Of straight line, before the nose of the body is in the gap.
constexpr double kTurnStepRad = 0.06;
constexpr int kTurnSteps = 12;

double DistanceToNearest(const Point2& place, std::span<const Point2> obstacles) {
  double squared = std::numeric_limits<double>::infinity();
  for (const Point2& point : obstacles) squared = std::min(squared, (point - place).squaredNorm());
  return std::sqrt(squared);
}

// The middle of the widest straight lane, as long as the body, that runs past `place` in about its direction. None if
// that is roomy or too narrow.
std::optional<Pose2> LaneAt(const Pose2& place, std::span<const Point2> obstacles, const Footprint& footprint) {
  const double roomy_m = 2 * (footprint.OuterRadius() + kSpareM);
  const double half_length_m = footprint.InnerRadius();
  std::vector<Point2> near;
  for (const Point2& point : obstacles) {
    if ((point - place.position()).squaredNorm() < roomy_m * roomy_m) near.emplace_back(point - place.position());
  }
  Pose2 best;
  double best_m = 0;
  for (int step = 0; step <= 2 * kTurnSteps; ++step) {
    const Pose2 lane(place.position(), place.yaw() + (step % 2 == 0 ? -step : step + 1) * kTurnStepRad / 2);
    double left_m = roomy_m;
    double right_m = roomy_m;
    for (const Point2& offset : near) {
      const Point2 point = lane.Unrotate(offset);
      if (std::abs(point.x()) > half_length_m) continue;
      double& side_m = point.y() > 0 ? left_m : right_m;
      side_m = std::min(side_m, std::abs(point.y()));
    }
    if (left_m + right_m >= roomy_m) return std::nullopt;
    if (left_m + right_m <= best_m) continue;
    best_m = left_m + right_m;
    best = lane * Pose2(0, (left_m - right_m) / 2, 0);
  }
  if (best_m < 2 * (footprint.InnerRadius() + kNarrowestGapM)) return std::nullopt;
  return best;
}

// How far the body's centre can go along `direction`, up to `most_m`, and have no less room than at `from`.
double StraightRun(const Point2& from, const Point2& direction, double most_m, std::span<const Point2> obstacles) {
  const double least_m = DistanceToNearest(from, obstacles) - kNarrowestGapM;
  double run_m = 0;
  while (run_m < most_m && DistanceToNearest(from + direction * (run_m + kProbeSpacingM / 2), obstacles) >= least_m) {
    run_m += kProbeSpacingM / 2;
  }
  return run_m;
}

}  // namespace

std::vector<Narrow> LineUpWithNarrows(std::vector<Point2>& corners, std::span<const Point2> obstacles,
                                      const Footprint& footprint) {
  const int samples = static_cast<int>(LengthOf(corners) / kProbeSpacingM);
  std::vector<Point2> places;
  std::vector<std::optional<Pose2>> lanes;
  for (int i = 0; i < samples; ++i) {
    const Point2 along = PointAlong(corners, (i + 2) * kProbeSpacingM) - PointAlong(corners, (i - 2) * kProbeSpacingM);
    places.push_back(PointAlong(corners, i * kProbeSpacingM));
    lanes.push_back(LaneAt(Pose2(places.back(), Bearing(along)), obstacles, footprint));
  }
  if (std::ranges::count(lanes, true, &std::optional<Pose2>::has_value) == 0) return {};

  const double corners_m = footprint.OuterRadius() - footprint.InnerRadius();
  std::vector<Point2> path;
  std::vector<Narrow> narrows;
  for (int i = 0; i < samples;) {
    if (!lanes[i]) {
      path.push_back(places[i++]);
      continue;
    }
    // The way in replaces the places that are level with it, back to the narrow before or to the robot.
    const Pose2 first = *lanes[i];
    const auto before_m = [&](const Point2& place) { return first.heading().dot(first.position() - place); };
    const double kept_m = narrows.empty() ? 0 : narrows.back().to_m;
    double way_in_m = i == 0 ? 0 : StraightRun(first.position(), -first.heading(), kSettlingM + corners_m, obstacles);
    while (path.size() > 1 && (path.back() - first.position()).norm() < way_in_m + 2 * kProbeSpacingM &&
           LengthOf(path) > kept_m)
      path.pop_back();
    if (path.size() == 1 && before_m(path.front()) < way_in_m + kProbeSpacingM / 2) {
      // A robot that is already in line does not go back to the beginning.
      const double aside_m = std::abs(Cross(first.heading(), path.front() - first.position()));
      way_in_m = std::min(way_in_m, before_m(path.front()) + std::max(0.0, aside_m - kProbeSpacingM / 2));
      if (aside_m < kProbeSpacingM / 2) path.clear();
    }
    if (narrows.empty() || LengthOf(path) > kept_m) path.emplace_back(first.position() - first.heading() * way_in_m);
    const double from_m = LengthOf(path);

    Pose2 last = first;
    for (; i < samples && lanes[i]; ++i) {
      last = *lanes[i];
      path.push_back(last.position());
    }
    const double left_m = (samples - i) * kProbeSpacingM;
    const double way_out_m = StraightRun(last.position(), last.heading(), std::min(left_m, corners_m), obstacles);
    path.emplace_back(last.position() + last.heading() * way_out_m);
    narrows.push_back({from_m, LengthOf(path)});
    while (i < samples && !lanes[i] && (places[i] - last.position()).norm() < way_out_m + kProbeSpacingM) ++i;
  }
  path.push_back(corners.back());
  corners = std::move(path);
  return narrows;
}

}  // namespace covey
