#include "agent/car/target.h"

#include <algorithm>

namespace covey {

std::vector<Curve> CurvesTo(const CarTarget& target, const Pose2& pose, const CarShape& car) {
  const double radius_m = car.turn_radius_m;
  std::vector<Curve> curves;
  if (target.yaw && !target.IsPassedForwards())
    curves = ReedsSheppCurves(pose.Inverse() * target.PoseFor(car), radius_m);

  // Where the yaw is free: a turn until the target is dead ahead or dead astern, and then a line.
  const Point2 place = pose.Unrotate(target.position - pose.position());
  for (const double gear : {1.0, -1.0}) {
    for (const double side : {1.0, -1.0}) {
      const Point2 from_pivot(gear * place.x(), side * place.y() - radius_m);
      if (from_pivot.norm() < radius_m) continue;
      const double tangent_m = std::sqrt(from_pivot.squaredNorm() - radius_m * radius_m);
      const double line_m = tangent_m - gear * car.centre.x();
      const double turn = WrapAngle(Bearing(from_pivot) + std::atan2(radius_m, tangent_m) - kPi + 1e-9) + kPi;
      if (line_m < 0 || !target.Faces(pose.yaw() + gear * side * turn)) continue;
      curves.push_back({{side / radius_m, gear * turn * radius_m}, {0, gear * line_m}});
    }
  }
  if (!car.can_reverse) {
    std::erase_if(curves, [](const Curve& curve) {
      return std::ranges::any_of(curve, [](const Arc& arc) { return arc.length_m < 0; });
    });
  }
  return curves;
}

}  // namespace covey
