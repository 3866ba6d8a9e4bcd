// A constraint's error, and how it changes with the two poses.
#pragma once

#include "shared/geometry/pose2.h"

namespace covey {

// Poses are x, y and yaw in the graph's frame.
class Residual {
 public:
  Residual(const Eigen::Vector3d& from, const Eigen::Vector3d& to, const Pose2& from_from_to)
      : expected_turn_(0, 0, from.z() + from_from_to.yaw()), offset_(expected_turn_.Unrotate((to - from).head<2>())) {
    error_ << offset_ - from_from_to.Unrotate(from_from_to.position()), WrapAngle(to.z() - expected_turn_.yaw());
  }

  // As `PoseGraph::ErrorOf`.
  const Eigen::Vector3d& error() const { return error_; }

  Eigen::Matrix3d ByTo() const {
    const Point2& heading = expected_turn_.heading();
    return Eigen::Matrix3d{{heading.x(), heading.y(), 0}, {-heading.y(), heading.x(), 0}, {0, 0, 1}};
  }
  Eigen::Matrix3d ByFrom() const {
    Eigen::Matrix3d jacobian = -ByTo();
    jacobian.col(2).head<2>() = -Perpendicular(offset_);
    return jacobian;
  }

 private:
  Pose2 expected_turn_;
  Point2 offset_;
  Eigen::Vector3d error_;
};

}  // namespace covey
