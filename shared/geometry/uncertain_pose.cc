#include "shared/geometry/uncertain_pose.h"

#include <Eigen/LU>

namespace covey {

Eigen::Matrix3d Adjoint(const Pose2& a_from_b) {
  const Point2& heading = a_from_b.heading();
  Eigen::Matrix3d adjoint;
  adjoint << heading.x(), -heading.y(), a_from_b.y(), heading.y(), heading.x(), -a_from_b.x(), 0, 0, 1;
  return adjoint;
}

Eigen::Matrix3d Invert(const Eigen::Matrix3d& matrix) { return matrix.inverse(); }

Eigen::Matrix3d Covariance(double sigma_m, double sigma_rad) {
  return Eigen::Vector3d(sigma_m, sigma_m, sigma_rad).cwiseAbs2().asDiagonal();
}

UncertainPose UncertainPose::Inverse() const {
  const Eigen::Matrix3d adjoint = Adjoint(mean);
  return {mean.Inverse(), adjoint * covariance * adjoint.transpose()};
}

UncertainPose UncertainPose::operator*(const UncertainPose& other) const {
  const Eigen::Matrix3d adjoint = Adjoint(other.mean.Inverse());
  return {mean * other.mean, adjoint * covariance * adjoint.transpose() + other.covariance};
}

double UncertainPose::SigmaM() const {
  const double half_difference = (covariance(0, 0) - covariance(1, 1)) / 2;
  return std::sqrt((covariance(0, 0) + covariance(1, 1)) / 2 + std::hypot(half_difference, covariance(0, 1)));
}

double UncertainPose::ChiSquared(const Pose2& pose) const {
  const Eigen::Vector3d error = (mean.Inverse() * pose).AsVector();
  return error.dot(Invert(covariance) * error);
}

}  // namespace covey
