#include "agent/control/local/outline.h"

#include <algorithm>

namespace covey {

BodyOutline::BodyOutline(const Footprint& footprint) : radius_m_(footprint.OuterRadius()) {
  if (footprint.corners.empty()) {
    rounding_m_ = footprint.disc_radius_m;
    return;
  }
  Point2 low = footprint.corners.front();
  Point2 high = low;
  for (const Point2& corner : footprint.corners) {
    low = low.cwiseMin(corner);
    high = high.cwiseMax(corner);
  }
  centre_ = (low + high) / 2;
  half_ = (high - low) / 2;
  const auto is_of_box = [&](const Point2& corner) { return (corner - centre_).cwiseAbs().isApprox(half_); };
  if (footprint.corners.size() != 4 || !std::ranges::all_of(footprint.corners, is_of_box)) corners_ = footprint.corners;
}

Point2 BodyOutline::AwayAt(const Point2& point) const {
  if (corners_.empty()) {
    const Point2 offset = point - centre_;
    const Point2 beyond = offset.cwiseAbs() - half_;
    Point2 away = beyond.x() > beyond.y() ? Point2::UnitX() : Point2::UnitY();
    if (beyond.maxCoeff() > 0) away = beyond.cwiseMax(0).normalized();
    return {std::copysign(away.x(), offset.x()), std::copysign(away.y(), offset.y())};
  }
  Point2 shortest = point - corners_.front();
  for (size_t i = 0, previous = corners_.size() - 1; i < corners_.size(); previous = i++) {
    const Point2 offset = point - NearestOnSegment(point, corners_[previous], corners_[i]);
    if (offset.squaredNorm() < shortest.squaredNorm()) shortest = offset;
  }
  return shortest.normalized() * (Contains(corners_, point) ? -1 : 1);
}

}  // namespace covey
