// Somebody near a car, and the one thing that the car relies on them for: they do not walk into it.
#pragma once

#include <algorithm>

#include "agent/car/car_shape.h"

namespace covey {

constexpr double kPersonalSpaceM = 0.3;  // People come no nearer to a car by themselves.
constexpr double kUsualPersonRadiusM = 0.25;
constexpr double kSteeringToSpare = 1.11;  // Over the curvature of a path among people, to correct errors with.

struct Person {
  Point2 position = Point2::Zero();
  Point2 heading = Point2::Zero();  // A unit vector, or zero if they have not been seen to walk.
  double pace_mps = 0;              // Zero if they stand, unless they are only waiting for the car.
  double radius_m = kUsualPersonRadiusM;

  // To the car's outline at `pose`, or `limit_m` if that is less.
  double GapTo(const CarShape& car, const Pose2& pose, double limit_m) const {
    return car.GapTo({&position, 1}, pose, limit_m + radius_m) - radius_m;
  }

  // Takes the `step`, unless the car is in the way. Returns whether they did.
  bool Walk(const Point2& step, const CarShape& car, const Pose2& pose) {
    Person next = *this;
    next.position += step;
    const double gap_m = next.GapTo(car, pose, 2 * kPersonalSpaceM);
    if (gap_m < kPersonalSpaceM && gap_m < GapTo(car, pose, 2 * kPersonalSpaceM)) return false;
    position = next.position;
    return true;
  }
};

// The inner side of a turning car closes on whoever stands there. On this radius it closes by less than their personal
// space, even if they are just behind its nose, so the car need not know where they are.
inline double HarmlessRadiusFor(const CarShape& car) {
  constexpr double kClosesByM = 0.9 * kPersonalSpaceM;
  const double ahead_m = std::max(0.0, car.high.x() - kUsualPersonRadiusM);
  const double aside_m = std::max(car.high.y(), -car.low.y()) + kPersonalSpaceM + kUsualPersonRadiusM;
  return aside_m + ahead_m * ahead_m / (2 * kClosesByM);
}

}  // namespace covey
