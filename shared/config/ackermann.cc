#include "shared/config/ackermann.h"

#include <algorithm>
#include <cmath>

namespace covey {

double CurvatureOf(double steering_angle, const CarGeometry& car) { return std::tan(steering_angle) / car.wheelbase_m; }

double SteeringFor(double curvature, const CarGeometry& car) {
  return std::clamp(std::atan(curvature * car.wheelbase_m), -car.max_steering_angle, car.max_steering_angle);
}

Twist2 CarTwist(double speed_mps, double steering_angle, const CarGeometry& car) {
  return {.vx = speed_mps, .wz = speed_mps * CurvatureOf(steering_angle, car)};
}

CarCommand CarCommandFor(double speed_mps, double steering_angle, const CarGeometry& car) {
  const double curvature = CurvatureOf(steering_angle, car);
  const auto wheel_at = [&](double x_m, double y_m) {
    const Point2 way(1 - curvature * y_m, curvature * x_m);  // For each metre that the middle of the axle covers.
    return WheelCommand{.angle = Bearing(way), .speed_mps = speed_mps * way.norm()};
  };
  const double left_m = car.track_m / 2;
  return {.speed_mps = speed_mps,
          .steering_angle = steering_angle,
          .wheels = {wheel_at(car.wheelbase_m, left_m), wheel_at(car.wheelbase_m, -left_m), wheel_at(0, left_m),
                     wheel_at(0, -left_m)}};
}

}  // namespace covey
