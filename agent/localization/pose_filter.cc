#include "agent/localization/pose_filter.h"

#include <Eigen/Dense>
#include <array>
#include <cmath>

#include "shared/geometry/uncertain_pose.h"

namespace covey {
namespace {

constexpr double Squared(double value) { return value * value; }

// Standard deviations at the start, and the growth of each in one second or one metre.
constexpr double kScaleSigma = 0.03;
constexpr double kScaleDrift = 1e-4;
constexpr double kGyroBiasSigmaRps = 0.01;
constexpr double kGyroBiasDriftRps = 5e-5;
constexpr double kCompassBiasSigmaRad = 0.1;
constexpr double kCompassBiasDriftRad = 1e-3;  // Steel near the road bends the field.
constexpr double kWheelNoiseM = 0.015;
constexpr double kGyroNoiseRad = 1e-3;

constexpr double kCompassSigmaRad = 0.05;
constexpr double kGnssBiasShare = 0.4;  // Of a receiver's error, the part that wanders slowly.
constexpr double kGnssBiasSeconds = 60;

// Chi-squared at 99.9%, by degrees of freedom.
constexpr std::array<double, 4> kGates{0, 10.8, 13.8, 16.3};

}  // namespace

PoseFilter::PoseFilter() {
  covariance_.diagonal() << 0, 0, 0, Squared(kScaleSigma), Squared(kGyroBiasSigmaRps), Squared(kCompassBiasSigmaRad),
      Squared(kGnssBiasShare), Squared(kGnssBiasShare);
}

void PoseFilter::Reset(const Pose2& map_from_body, double sigma_m, double sigma_rad) {
  state_.head<3>() = map_from_body.AsVector();
  covariance_.topRows<3>().setZero();
  covariance_.leftCols<3>().setZero();
  covariance_.topLeftCorner<3, 3>() = Covariance(sigma_m, sigma_rad);
}

void PoseFilter::PredictMatched(const Pose2& step, bool pinned, double seconds) {
  const double effort = step.position().norm() + std::abs(step.yaw());
  Advance(step, Matrix::Identity(), Squared(0.002) * seconds + Squared(pinned ? 0.01 : 0.05) * effort,
          Squared(0.001) * seconds + Squared(pinned ? 0.003 : 0.02) * effort, seconds);
}

void PoseFilter::Predict(const Pose2& wheel_step, double turn_rate_rps, double seconds) {
  const double turn = (turn_rate_rps - state_[kGyroBias]) * seconds;
  // The wheels' step bends by their own idea of the turn.
  const Point2 driven = Pose2(0, 0, (turn - wheel_step.yaw()) / 2).Rotate(wheel_step.position());
  Matrix slope = Matrix::Identity();
  slope.block<2, 1>(kX, kScale) = map_from_body().Rotate(driven);
  slope(kYaw, kGyroBias) = -seconds;
  Advance({driven * (1 + state_[kScale]), turn}, slope, Squared(kWheelNoiseM) * (driven.norm() + std::abs(turn)),
          Squared(kGyroNoiseRad) * seconds + Squared(0.005) * std::abs(turn), seconds);
}

void PoseFilter::Advance(const Pose2& step, Matrix slope, double variance_m2, double variance_rad2, double seconds) {
  const Pose2 before = map_from_body();
  const double metres = step.position().norm();
  const double kept = std::exp(-seconds / kGnssBiasSeconds);
  slope.block<2, 1>(kX, kYaw) = Perpendicular(before.Rotate(step.position()));
  slope.diagonal().tail<2>().setConstant(kept);
  state_.head<3>() = (before * step).AsVector();
  state_.tail<2>() *= kept;

  const double gnss_drift = Squared(kGnssBiasShare) * (1 - kept * kept);
  Vector noise;
  noise << variance_m2, variance_m2, variance_rad2, Squared(kScaleDrift) * metres, Squared(kGyroBiasDriftRps) * seconds,
      Squared(kCompassBiasDriftRad) * metres, gnss_drift, gnss_drift;
  covariance_ = slope * covariance_ * slope.transpose();
  covariance_.diagonal() += noise;
}

template <int Rows>
bool PoseFilter::Correct(const Eigen::Matrix<double, Rows, 1>& errors,
                         const Eigen::Matrix<double, Rows, kSize>& slope) {
  using Square = Eigen::Matrix<double, Rows, Rows>;
  const Square precision = (slope * covariance_ * slope.transpose() + Square::Identity()).inverse();
  if (!(errors.dot(precision * errors) <= kGates[Rows])) return false;
  const Eigen::Matrix<double, kSize, Rows> gain = covariance_ * slope.transpose() * precision;
  state_ += gain * errors;
  const Matrix left = Matrix::Identity() - gain * slope;
  covariance_ = left * covariance_ * left.transpose() + gain * gain.transpose();
  return true;
}

bool PoseFilter::AddFix(const Point2& in_map, double sigma_m, const Point2& antenna) {
  const Pose2 pose = map_from_body();
  Eigen::Matrix<double, 2, kSize> slope = Eigen::Matrix<double, 2, kSize>::Zero();
  slope.leftCols<2>() = Eigen::Matrix2d::Identity() / sigma_m;
  slope.col(kYaw) = Perpendicular(pose.Rotate(antenna)) / sigma_m;
  slope.rightCols<2>().setIdentity();
  return Correct<2>((in_map - pose * antenna) / sigma_m - state_.tail<2>(), slope);
}

bool PoseFilter::AddHeading(double yaw) {
  Eigen::Matrix<double, 1, kSize> slope = Eigen::Matrix<double, 1, kSize>::Zero();
  slope[kYaw] = slope[kCompassBias] = 1 / kCompassSigmaRad;
  return Correct<1>(
      Eigen::Matrix<double, 1, 1>(WrapAngle(yaw - state_[kYaw] - state_[kCompassBias]) / kCompassSigmaRad), slope);
}

bool PoseFilter::AddPose(const Pose2& map_from_body, const Eigen::Matrix3d& information) {
  // However many points fit, the map itself is no better than this.
  const Eigen::Matrix3d covariance =
      Invert(information + Invert(Covariance(100, kPi))) + Covariance(0.015, Radians(0.2));
  const Eigen::Matrix3d whiten = Invert(covariance).llt().matrixU();
  const Pose2 pose = this->map_from_body();
  Eigen::Matrix<double, 3, kSize> slope = Eigen::Matrix<double, 3, kSize>::Zero();
  slope.leftCols<3>() = whiten * Adjoint(Pose2(0, 0, -pose.yaw()));
  return Correct<3>(whiten * (pose.Inverse() * map_from_body).AsVector(), slope);
}

double PoseFilter::SigmaM() const { return UncertainPose{{}, covariance_.topLeftCorner<3, 3>()}.SigmaM(); }

}  // namespace covey
