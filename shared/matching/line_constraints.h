// The inner loop of alignment: points that should each lie on a line.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"

namespace covey {

// Of a robust least-squares cost, by a small motion (x, y, yaw) in the points' frame.
struct NormalEquations {
  Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  double weight = 0;  // The sum of the constraints' weights, after the robust loss.
};

class LineConstraints {
 public:
  // The columns of the table, each of which is contiguous.
  enum Column : uint8_t { kX, kY, kNormalX, kNormalY, kOffset, kWeight, kColumns };

  explicit LineConstraints(size_t capacity);

  void Clear();
  // `point`, once moved into the map, should lie on the line through `on_line` with this `normal`.
  void Add(const Eigen::Vector2f& point, const Eigen::Vector2f& on_line, const Eigen::Vector2f& normal, float weight) {
    table_.row(size_++) << point.x(), point.y(), normal.x(), normal.y(), normal.dot(on_line), weight;
  }

  // Under a Geman-McClure loss, in which a residual of `scale_m` keeps a quarter of its weight.
  NormalEquations Linearise(const Pose2& map_from_points, float scale_m) const;

 private:
  Eigen::Matrix<float, Eigen::Dynamic, kColumns> table_;  // Rows from `size_` on have no weight.
  Eigen::Index size_ = 0;
};

}  // namespace covey
