// What wheel odometry is worth, learnt from scan matching wherever the walls allow.
#pragma once

#include "shared/geometry/pose2.h"
#include "shared/geometry/uncertain_pose.h"

namespace covey {

class OdometryModel {
 public:
  // The motion that a step of odometry stands for, less the biases learnt so far. On a long bare road, where no
  // map can show it, the step also makes up a little of the distance that an earlier scale misjudged there.
  Pose2 Correct(const Pose2& odometry_step) const;

  // How far a corrected step can be trusted on any robot, slipping or not.
  static Eigen::Matrix3d WorstCovarianceOf(const Pose2& step);
  // How far it can on this one, as a rule.
  Eigen::Matrix3d UsualCovarianceOf(const Pose2& step) const;
  // `error_m` is how far a corrected step turned out to be from where the walls put it.
  void LearnNoise(const Pose2& step, double error_m);

  // `matched` is the same motion as scan matching measured it, with the matcher's own information.
  void Learn(const Pose2& odometry_step, const Pose2& matched, const Eigen::Matrix3d& information);

 private:
  // What is added to the scale of `driven`, to make up distance.
  double StretchOf(const Point2& driven) const;
  void TrackBareRoad(const Point2& driven, const Pose2& matched, const Eigen::Matrix3d& information);

  // Least squares with a prior of no bias, and a memory that fades as the load and the floor change.
  double odometry_squares_ = 0;
  double distance_errors_ = 0;
  Eigen::Matrix2d turn_normal_ = Eigen::Matrix2d::Zero();
  Eigen::Vector2d turn_errors_ = Eigen::Vector2d::Zero();

  double noise_share_ = 1;  // The usual variance of position, over the worst.
  double scale_ = 1;
  Eigen::Vector2d turn_bias_ = Eigen::Vector2d::Zero();  // For each radian turned, and each metre driven.

  double bare_run_m_ = 0;  // Driven since the walls last said anything of distance.
  // In the body frame: the sum of the steps on long bare roads, and what the scale as it is now would have added to
  // them.
  Point2 bare_steps_ = Point2::Zero();
  Point2 owed_ = Point2::Zero();
};

}  // namespace covey
