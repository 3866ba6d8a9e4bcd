// A footprint, prepared for many distance queries.
#pragma once

#include "shared/geometry/polygon.h"

namespace covey {

// Everything is in the body frame.
class BodyOutline {
 public:
  explicit BodyOutline(const Footprint& footprint);

  // From the outline to `point`, negative inside it; or something of `limit_m` or more, if it is that far.
  double GapTo(const Point2& point, double limit_m) const {
    const Point2 beyond = (point - centre_).cwiseAbs() - half_;
    const double squared = beyond.cwiseMax(0).squaredNorm();
    if (limit_m > 0 && squared >= (limit_m + rounding_m_) * (limit_m + rounding_m_)) return limit_m;
    if (!corners_.empty()) return SignedDistance(corners_, point);
    return (squared > 0 ? std::sqrt(squared) : beyond.maxCoeff()) - rounding_m_;
  }

  // The unit vector along which `point` would widen its gap fastest.
  Point2 AwayAt(const Point2& point) const;

  // The smallest upright box around the body: its middle, and half its length and width.
  const Point2& centre() const { return centre_; }
  Point2 half_size() const { return half_.array() + rounding_m_; }
  double half_width_m() const { return half_.y() + rounding_m_; }
  double radius_m() const { return radius_m_; }
  bool is_disc() const { return rounding_m_ > 0; }

 private:
  // A box with rounded corners is a disc or a rectangle exactly, and a bound on any other shape.
  Point2 centre_ = Point2::Zero();
  Point2 half_ = Point2::Zero();
  double rounding_m_ = 0;
  Polygon corners_;  // Of such another shape.
  double radius_m_;
};

}  // namespace covey
