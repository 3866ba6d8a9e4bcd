#include "sim/outline.h"

#include <algorithm>
#include <limits>

namespace covey {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

Outline::Outline(const Footprint& footprint, const Pose2& world_from_body)
    : centre_(world_from_body.position()),
      radius_m_(footprint.OuterRadius()),
      corners_(Transform(world_from_body, footprint.corners)) {}

double Outline::DistanceTo(const Point2& point) const {
  return corners_.empty() ? (point - centre_).norm() - radius_m_ : SignedDistance(corners_, point);
}

bool Outline::Overlaps(const Outline& other) const {
  const double reach_m = radius_m_ + other.radius_m_;
  if ((centre_ - other.centre_).squaredNorm() >= reach_m * reach_m) return false;
  if (corners_.empty()) return other.DistanceTo(centre_) < radius_m_;
  if (other.corners_.empty()) return DistanceTo(other.centre_) < other.radius_m_;
  if (Contains(corners_, other.centre_) || Contains(other.corners_, centre_)) return true;
  for (size_t i = 0, previous = corners_.size() - 1; i < corners_.size(); previous = i++) {
    const Point2 edge = corners_[i] - corners_[previous];
    if (other.RangeAlong(corners_[previous], edge.normalized()) < edge.norm()) return true;
  }
  return Contains(corners_, other.corners_.front()) || Contains(other.corners_, corners_.front());
}

double Outline::RangeAlong(const Point2& origin, const Point2& direction) const {
  if (corners_.empty()) {
    const double along = direction.dot(centre_ - origin);
    const double aside = Cross(direction, centre_ - origin);
    if (std::abs(aside) > radius_m_) return kNever;
    const double half_chord = std::sqrt(radius_m_ * radius_m_ - aside * aside);
    if (along + half_chord < 0) return kNever;
    return along >= half_chord ? along - half_chord : along + half_chord;
  }
  double nearest = kNever;
  Point2 from = corners_.back() - origin;
  for (const Point2& corner : corners_) {
    const Point2 to = corner - origin;
    if ((Cross(direction, from) > 0) != (Cross(direction, to) > 0)) {
      const double range = Cross(from, to) / Cross(direction, to - from);
      if (range >= 0) nearest = std::min(nearest, range);
    }
    from = to;
  }
  return nearest;
}

}  // namespace covey
