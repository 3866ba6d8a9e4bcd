// Poses, and measurements of one from another.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

struct Constraint {
  int from = 0;
  int to = 0;
  Pose2 from_from_to;
  // Of x, y and yaw in the frame of `to`. It may be singular, where a measurement says nothing of one direction.
  Eigen::Matrix3d information = Eigen::Matrix3d::Identity();
  bool may_be_false = false;  // Such a constraint loses its pull as it disagrees with the rest.
};

struct PoseGraph {
  std::vector<Pose2> poses;
  std::vector<Constraint> constraints;

  Eigen::Vector3d ErrorOf(const Constraint& constraint) const {
    return ((poses[constraint.from] * constraint.from_from_to).Inverse() * poses[constraint.to]).AsVector();
  }
  double ChiSquaredOf(const Constraint& constraint) const {
    const Eigen::Vector3d error = ErrorOf(constraint);
    return error.dot(constraint.information * error);
  }
};

// For each pose, the lowest index among those that constraints connect it to.
std::vector<int> FindComponents(const PoseGraph& graph);

}  // namespace covey
