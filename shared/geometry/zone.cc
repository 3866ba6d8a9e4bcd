#include "shared/geometry/zone.h"

#include <algorithm>
#include <cmath>

#include "shared/geometry/area.h"

namespace covey {
namespace {

constexpr double kSameCornerM = 1e-6;

// With no corner given twice in a row.
Polygon Anticlockwise(const Polygon& polygon) {
  Polygon corners;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Point2& next = polygon[(i + 1) % polygon.size()];
    if ((next - polygon[i]).norm() > kSameCornerM) corners.push_back(polygon[i]);
  }
  if (SignedArea(polygon) < 0) std::ranges::reverse(corners);
  return corners;
}

}  // namespace

bool EnclosesArea(const Polygon& zone) {
  constexpr double kLeastAreaM2 = 0.01;
  return std::abs(SignedArea(zone)) >= kLeastAreaM2;
}

Polygon Grown(const Polygon& zone, double margin_m) {
  const Polygon corners = Anticlockwise(zone);
  Polygon grown;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Point2& corner = corners[i];
    const Point2 in = (corner - corners[(i + corners.size() - 1) % corners.size()]).normalized();
    const Point2 out = (corners[(i + 1) % corners.size()] - corner).normalized();
    const Point2 before(in.y(), -in.x());
    const Point2 after(out.y(), -out.x());
    if (in.dot(out) > -0.5) {
      grown.emplace_back(corner + (before + after) * margin_m / (1 + in.dot(out)));
    } else {
      const double onwards = Cross(in, out) >= 0 ? 1 : -1;
      grown.emplace_back(corner + (before + onwards * in) * margin_m);
      grown.emplace_back(corner + (after - onwards * out) * margin_m);
    }
  }
  return grown;
}

std::vector<Point2> PointsAlongEdges(const Polygon& zone, const Point2& centre, double reach_m, double step_m) {
  std::vector<Point2> points;
  for (size_t i = 0; i < zone.size(); ++i) {
    const Point2& from = zone[i];
    const Point2 edge = zone[(i + 1) % zone.size()] - from;
    const Point2 along = edge.normalized();
    const double aside_m = Cross(along, centre - from);
    if (std::abs(aside_m) > reach_m) continue;
    const double half_chord_m = std::sqrt(reach_m * reach_m - aside_m * aside_m);
    const double middle_m = along.dot(centre - from);
    const double end_m = std::min(edge.norm(), middle_m + half_chord_m);
    // Counted from the corner, so that the points stay where they are as the centre moves.
    const auto first = static_cast<int>(std::ceil(std::max(0.0, middle_m - half_chord_m) / step_m));
    for (int step = first; step * step_m < end_m; ++step) points.emplace_back(from + along * (step * step_m));
  }
  return points;
}

}  // namespace covey
