#include "agent/control/teb/quarters.h"

#include <algorithm>

namespace covey {

std::array<Nearest, 4> NearestByQuarter(const GapField& field, const Pose2& local_from_body, double reach_m) {
  static constexpr std::array<std::array<double, 2>, 4> kSigns = {{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
  const BodyOutline& outline = field.outline();
  std::array<Nearest, 4> nearest;
  nearest.fill({.gap_m = reach_m});
  field.ForEachNear(local_from_body, reach_m, [&](const Point2& point) {
    const double gap_m = outline.GapTo(point, reach_m);
    if (gap_m >= reach_m) return;
    const Point2 offset = point - outline.centre();
    for (size_t i = 0; i < kSigns.size(); ++i) {
      const double aside_m = std::max(0.0, -kSigns[i][0] * offset.x()) + std::max(0.0, -kSigns[i][1] * offset.y());
      if (gap_m + aside_m < nearest[i].gap_m) nearest[i] = {gap_m + aside_m, point};
    }
  });
  for (size_t i = 0; i < kSigns.size(); ++i) {
    if (nearest[i].gap_m >= reach_m) continue;
    nearest[i].away = outline.AwayAt(nearest[i].point);
    for (const int axis : {0, 1}) {
      if (kSigns[i][axis] * (nearest[i].point - outline.centre())[axis] < 0) nearest[i].away[axis] -= kSigns[i][axis];
    }
  }
  return nearest;
}

}  // namespace covey
