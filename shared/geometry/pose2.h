// Rigid motion in the plane. Metres, radians and seconds; x forward, y left.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numbers>

namespace covey {

using Point2 = Eigen::Vector2d;

inline constexpr double kPi = std::numbers::pi;

constexpr double Radians(double degrees) { return degrees * kPi / 180; }
constexpr double Degrees(double radians) { return radians * 180 / kPi; }

// The same direction, in [-pi, pi].
inline double WrapAngle(double angle) { return std::abs(angle) <= kPi ? angle : std::remainder(angle, 2 * kPi); }

inline Point2 UnitVector(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline double Bearing(const Point2& vector) { return std::atan2(vector.y(), vector.x()); }
inline double Cross(const Point2& a, const Point2& b) { return a.x() * b.y() - a.y() * b.x(); }

// `vector` turned a quarter turn to the left.
inline Point2 Perpendicular(const Point2& vector) { return {-vector.y(), vector.x()}; }

// A transform between two frames. Name each one `a_from_b`, so that the inner names of a product cancel.
class Pose2 {
 public:
  Pose2() = default;
  Pose2(double x, double y, double yaw) : Pose2(Point2(x, y), yaw) {}
  Pose2(const Point2& position, double yaw) : position_(position), heading_(UnitVector(yaw)), yaw_(WrapAngle(yaw)) {}

  double x() const { return position_.x(); }
  double y() const { return position_.y(); }
  double yaw() const { return yaw_; }
  const Point2& position() const { return position_; }
  const Point2& heading() const { return heading_; }

  Point2 Rotate(const Point2& vector) const { return heading_ * vector.x() + Perpendicular(heading_) * vector.y(); }
  Point2 Unrotate(const Point2& vector) const { return {heading_.dot(vector), Cross(heading_, vector)}; }
  Pose2 Inverse() const { return {-Unrotate(position_), -yaw_}; }
  Eigen::Vector3d AsVector() const { return {x(), y(), yaw_}; }
  bool IsFinite() const { return position_.allFinite() && std::isfinite(yaw_); }

  Point2 operator*(const Point2& point) const { return Rotate(point) + position_; }
  Pose2 operator*(const Pose2& other) const { return {*this * other.position_, yaw_ + other.yaw_}; }

 private:
  Point2 position_ = Point2::Zero();
  Point2 heading_ = Point2::UnitX();
  double yaw_ = 0;
};

// A velocity in the moving body's own frame.
struct Twist2 {
  double vx = 0;
  double vy = 0;
  double wz = 0;
};

struct StampedPose {
  double stamp_s = 0;
  Pose2 pose;
};

// Where a body ends up, in the frame that it started in, after holding `velocity` for `seconds`.
Pose2 Integrate(const Twist2& velocity, double seconds);

// The pose `fraction` of the way from `from` to `to`, turning the short way round.
Pose2 Interpolate(const Pose2& from, const Pose2& to, double fraction);

inline double Distance(const Pose2& a, const Pose2& b) { return (a.position() - b.position()).norm(); }
inline double AngleBetween(const Pose2& a, const Pose2& b) { return std::abs(WrapAngle(a.yaw() - b.yaw())); }

}  // namespace covey
