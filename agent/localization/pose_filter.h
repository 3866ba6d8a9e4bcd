// An extended Kalman filter over a robot's pose in the map, and over the biases of its wheels, gyro, compass and GNSS.
// Each measurement is gated: one that the estimate makes too unlikely changes nothing, and returns false.
#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "shared/geometry/pose2.h"

namespace covey {

class PoseFilter {
 public:
  PoseFilter();

  // Keeps what it has learnt of the biases.
  void Reset(const Pose2& map_from_body, double sigma_m, double sigma_rad);

  // Moves by a step that scan matching has measured; in every direction if it is `pinned`, and else in part by wheels.
  void PredictMatched(const Pose2& step, bool pinned, double seconds);
  // Moves by the wheels' step and the gyro's turn.
  void Predict(const Pose2& wheel_step, double turn_rate_rps, double seconds);

  // `antenna` is in the body frame.
  bool AddFix(const Point2& in_map, double sigma_m, const Point2& antenna);
  // From a compass, in the map's frame.
  bool AddHeading(double yaw);
  // `information` is in the body frame, and may be singular.
  bool AddPose(const Pose2& map_from_body, const Eigen::Matrix3d& information);

  Pose2 map_from_body() const { return {state_[kX], state_[kY], state_[kYaw]}; }

  // The standard deviation of the position, along its least certain axis.
  double SigmaM() const;
  double SigmaRad() const { return std::sqrt(covariance_(kYaw, kYaw)); }

 private:
  enum Index : uint8_t { kX, kY, kYaw, kScale, kGyroBias, kCompassBias, kGnssBiasX, kGnssBiasY, kSize };
  using Vector = Eigen::Matrix<double, kSize, 1>;
  using Matrix = Eigen::Matrix<double, kSize, kSize>;

  // `slope` holds the step's derivatives by the biases.
  void Advance(const Pose2& step, Matrix slope, double variance_m2, double variance_rad2, double seconds);

  // The errors and their derivatives are in standard deviations of the measurement.
  template <int Rows>
  bool Correct(const Eigen::Matrix<double, Rows, 1>& errors, const Eigen::Matrix<double, Rows, kSize>& slope);

  Vector state_ = Vector::Zero();  // The GNSS bias is in the receiver's standard deviations.
  Matrix covariance_ = Matrix::Zero();
};

}  // namespace covey
