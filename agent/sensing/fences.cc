#include "agent/sensing/fences.h"

#include <algorithm>

#include "shared/geometry/zone.h"
#include "shared/messages/keep_out.h"

namespace covey {
namespace {

constexpr double kFencePostEveryM = 0.05;
constexpr double kFenceReachM = 5;
constexpr double kFenceReachRadii = 8;  // A large robot plans farther ahead.

}  // namespace

double FenceReachFor(const Footprint& footprint) { return kFenceReachM + kFenceReachRadii * footprint.OuterRadius(); }

std::vector<Point2> FencesAround(const Directive& directive, const Pose2& local_from_body, const Footprint& footprint) {
  if (!directive.map_from_local) return {};
  return FencesAround(KeepOutOf(directive), *directive.map_from_local, local_from_body, footprint);
}

std::vector<Point2> FencesAround(const std::vector<Polygon>& zones, const Pose2& map_from_local,
                                 const Pose2& local_from_body, const Footprint& footprint) {
  std::vector<Point2> posts;
  const Pose2 body_from_map = (map_from_local * local_from_body).Inverse();
  const double reach_m = FenceReachFor(footprint);
  for (const Polygon& in_map : zones) {
    const Polygon zone = Transform(body_from_map, in_map);
    const std::vector<Point2> edge = PointsAlongEdges(zone, Point2::Zero(), reach_m, kFencePostEveryM);
    const auto is_deep_under = [&](const Point2& post) { return footprint.DistanceTo(post) < -kKeepOutMarginM; };
    if (Contains(zone, Point2::Zero()) || std::ranges::any_of(edge, is_deep_under)) continue;
    for (const Point2& post : edge) {
      if (footprint.DistanceTo(post) > 0) posts.push_back(local_from_body * post);
    }
  }
  return posts;
}

}  // namespace covey
