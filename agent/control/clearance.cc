#include "agent/control/clearance.h"

#include <algorithm>
#include <limits>

namespace covey {

Clearance::Clearance(const Footprint& footprint, std::span<const Point2> obstacles, const Point2& position,
                     double reach_m)
    : footprint_(&footprint), radius_m_(footprint.OuterRadius()) {
  for (const Point2& point : obstacles) {
    if ((point - position).norm() < radius_m_ + reach_m) obstacles_.push_back(point);
  }
}

double Clearance::GapTo(const Point2& point, const Pose2& local_from_body, double limit_m) const {
  const Point2 offset = point - local_from_body.position();
  if (offset.squaredNorm() >= (radius_m_ + limit_m) * (radius_m_ + limit_m)) return limit_m;
  return std::min(limit_m, footprint_->DistanceTo(local_from_body.Unrotate(offset)));
}

double Clearance::GapAt(const Pose2& local_from_body, double limit_m) const {
  for (const Point2& point : obstacles_) limit_m = GapTo(point, local_from_body, limit_m);
  return limit_m;
}

double Clearance::GapToTurnAt(const Point2& position) const {
  double nearest_m = std::numeric_limits<double>::infinity();
  for (const Point2& point : obstacles_) nearest_m = std::min(nearest_m, (point - position).norm());
  return nearest_m - radius_m_;
}

}  // namespace covey
