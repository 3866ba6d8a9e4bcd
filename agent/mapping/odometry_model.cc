#include "agent/mapping/odometry_model.h"

#include <Eigen/LU>
#include <algorithm>

namespace covey {
namespace {

constexpr double kMemory = 0.998;  // For each lesson.
constexpr double kPriorWeight = 0.2;
// A lesson counts only if the walls fixed the pose this well, and odometry was not plainly slipping.
constexpr double kSurestM = 0.02;
constexpr double kSlipM = 0.1;
constexpr double kSlipRad = Radians(8);

constexpr double kBareSigmaM = 0.1;  // Walls that hold distance no better than this say nothing of it.
constexpr double kLongBareRunM = 10;
constexpr double kMakeUpWithinM = 10;
constexpr double kMostStretch = 0.03;

}  // namespace

Pose2 OdometryModel::Correct(const Pose2& odometry_step) const {
  const Eigen::Vector2d causes(odometry_step.yaw(), odometry_step.x());
  return {odometry_step.position() * (scale_ + StretchOf(odometry_step.position())),
          odometry_step.yaw() + turn_bias_.dot(causes)};
}

Eigen::Matrix3d OdometryModel::WorstCovarianceOf(const Pose2& step) {
  const double metres = step.position().norm();
  const double turn = std::abs(step.yaw());
  return Covariance(0.02 + 0.1 * metres + 0.05 * turn, Radians(2) + 0.1 * metres + 0.3 * turn);
}

Eigen::Matrix3d OdometryModel::UsualCovarianceOf(const Pose2& step) const {
  constexpr double kLeastShare = 0.02;
  Eigen::Matrix3d covariance = WorstCovarianceOf(step);
  covariance.topLeftCorner<2, 2>() *= std::max(noise_share_, kLeastShare);
  return covariance;
}

void OdometryModel::LearnNoise(const Pose2& step, double error_m) {
  constexpr double kRate = 0.1;
  constexpr double kLeastStepM = 0.01;  // Standing still teaches nothing.
  if (step.position().norm() < kLeastStepM) return;
  const double share = error_m * error_m / WorstCovarianceOf(step)(0, 0);
  // It is quick to be trusted a little, and slow to be trusted much.
  noise_share_ += kRate * (share > noise_share_ ? 1 : std::sqrt(noise_share_)) * (std::min(share, 1.0) - noise_share_);
}

void OdometryModel::Learn(const Pose2& odometry_step, const Pose2& matched, const Eigen::Matrix3d& information) {
  TrackBareRoad(odometry_step.position(), matched, information);
  const UncertainPose measured{matched, Invert(information + Eigen::Matrix3d::Identity())};
  if (measured.SigmaM() > kSurestM || Distance(odometry_step, matched) > kSlipM ||
      AngleBetween(odometry_step, matched) > kSlipRad) {
    return;
  }
  const Point2& driven = odometry_step.position();
  odometry_squares_ = kMemory * odometry_squares_ + driven.squaredNorm();
  distance_errors_ = kMemory * distance_errors_ + driven.dot(matched.position() - driven);
  const double scale = 1 + distance_errors_ / (odometry_squares_ + kPriorWeight);
  owed_ += (scale - scale_) * bare_steps_;
  scale_ = scale;

  const Eigen::Vector2d causes(odometry_step.yaw(), odometry_step.x());
  turn_normal_ = kMemory * turn_normal_ + causes * causes.transpose();
  turn_errors_ = kMemory * turn_errors_ + causes * WrapAngle(matched.yaw() - odometry_step.yaw());
  turn_bias_ = (turn_normal_ + kPriorWeight * Eigen::Matrix2d::Identity()).inverse() * turn_errors_;
}

double OdometryModel::StretchOf(const Point2& driven) const {
  if (bare_run_m_ < kLongBareRunM) return 0;
  return std::clamp(owed_.dot(driven.normalized()) / kMakeUpWithinM, -kMostStretch, kMostStretch);
}

void OdometryModel::TrackBareRoad(const Point2& driven, const Pose2& matched, const Eigen::Matrix3d& information) {
  owed_ -= StretchOf(driven) * driven;
  const Point2 way = matched.Unrotate(driven.normalized());
  const bool is_bare = way.dot(information.topLeftCorner<2, 2>() * way) < 1 / (kBareSigmaM * kBareSigmaM);
  bare_run_m_ = is_bare ? bare_run_m_ + driven.norm() : 0;
  if (bare_run_m_ >= kLongBareRunM) bare_steps_ += driven;
  bare_steps_ = matched.Unrotate(bare_steps_);
  owed_ = matched.Unrotate(owed_);
}

}  // namespace covey
