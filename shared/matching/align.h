// Fine alignment of points with a surface map: robust point-to-line ICP.
#pragma once

#include <span>

#include "shared/geometry/pose2.h"
#include "shared/matching/surface_map.h"
#include "shared/matching/surface_points.h"

namespace covey {

// What is known of the pose before matching.
struct PosePrior {
  Pose2 mean;
  Eigen::Matrix3d information = Eigen::Matrix3d::Identity();
};

struct Alignment {
  Pose2 map_from_points;
  // What the surfaces alone say of x, y and yaw in the points' frame. Along a bare corridor it is zero.
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  double inliers = 0;  // The points that lie on a surface, each counted by how well it does.
  int paired = 0;      // The points with a surface within reach.
};

// The direction of travel that some surfaces hold least.
struct WeakAxis {
  Point2 direction = Point2::UnitX();
  double information = 0;

  // Whether so few points hold it that they could all be on one person or robot.
  bool CouldBeOneBody() const;
};

WeakAxis WeakAxisOf(const Eigen::Matrix3d& information);

// `information` with its standard deviation along `direction` divided by `kept`.
Eigen::Matrix3d Weaken(const Eigen::Matrix3d& information, const Point2& direction, double kept);

// Finds the nearest best fit, which may be a few decimetres from `start`. `prior` holds whatever the surfaces do not.
Alignment Align(std::span<const SurfacePoint> points, const SurfaceMap& map, const Pose2& start,
                const PosePrior& prior);

}  // namespace covey
