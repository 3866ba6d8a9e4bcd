// Which of the points round a robot are the wall that it follows.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// A disc that touches one of the points and holds none.
struct Contact {
  Point2 point;
  Point2 centre;
};

// Where a disc that moves from the origin along the unit vector `direction` first meets one of `points`.
std::optional<Contact> CastDisc(std::span<const Point2> points, double radius_m, const Point2& direction);

// Likewise for the widest disc, up to `most_radius_m`, that has room to set out with its front about where that one's
// is.
std::optional<Contact> CastWidestDisc(std::span<const Point2> points, double radius_m, double most_radius_m,
                                      const Point2& direction);

// Rolls the disc along `points`, keeping them on its right, and returns those that it touches, from the one before
// `start` until they span `length_m`. So the contour bridges every gap that is narrower than the disc, and turns into
// every other. It is never empty.
std::vector<Point2> TraceContour(std::span<const Point2> points, const Contact& start, double length_m);

}  // namespace covey
