// Follows the body from scan to scan: predicts with odometry, corrects by matching, and knows which to believe.
#pragma once

#include <optional>

#include "agent/mapping/odometry_model.h"
#include "shared/matching/align.h"

namespace covey {

class Tracker {
 public:
  // Returns the motion since the last call.
  Pose2 FollowOdometry(const Pose2& odom_from_body);

  // `expected` is where odometry's last `step` put the points in `surfaces`.
  Alignment Match(const SurfacePoints& points, const SurfaceMap& surfaces, const Pose2& expected, const Pose2& step);

  // Learns from `matched`, the motion since the last call, and returns its covariance. `information` is the last
  // match's.
  Eigen::Matrix3d CloseStep(const Pose2& matched, const Eigen::Matrix3d& information);

 private:
  OdometryModel odometry_;
  std::optional<Pose2> odom_from_body_;
  Pose2 odometry_in_step_;
  bool in_doubt_ = false;                 // A match in this step was lost, and not clearly found again.
  Pose2 unreported_;                      // What matching has found since odometry last moved.
  double usual_turn_error_ = Radians(2);  // Of odometry, in one frame.
  double usual_fit_ = 0;                  // The share of points that have lately been inliers.
};

}  // namespace covey
