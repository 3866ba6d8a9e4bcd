// Poses with Gaussian uncertainty.
#pragma once

#include "shared/geometry/pose2.h"

namespace covey {

// Carries a small motion (x, y, yaw) in frame b over to frame a.
Eigen::Matrix3d Adjoint(const Pose2& a_from_b);

// The inverse of a covariance or information matrix, which must be positive definite.
Eigen::Matrix3d Invert(const Eigen::Matrix3d& matrix);

// A diagonal covariance, from standard deviations.
Eigen::Matrix3d Covariance(double sigma_m, double sigma_rad);

// The true `a_from_b` is `mean * error`, so the covariance is of x, y and yaw in frame b.
struct UncertainPose {
  Pose2 mean;
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();

  UncertainPose Inverse() const;
  // The two must be independent.
  UncertainPose operator*(const UncertainPose& other) const;

  // The standard deviations of the position, along its least certain axis, and of the yaw.
  double SigmaM() const;
  double SigmaRad() const { return std::sqrt(covariance(2, 2)); }
  // The squared Mahalanobis distance of `pose` from the mean.
  double ChiSquared(const Pose2& pose) const;
};

}  // namespace covey
