// Finding the floor in a depth cloud, and from it how the camera is really mounted.
#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <span>

#include "shared/geometry/mount.h"
#include "shared/geometry/pose2.h"

namespace covey {

// Whether a point of a cloud is a measurement, and not a pixel that saw nothing.
inline bool IsMeasured(const Eigen::Vector3f& point) {
  constexpr float kFurthestM = 1000;
  return point.z() > 0 && point.squaredNorm() < kFurthestM * kFurthestM;
}

// `a_from_b * point`, which Eigen works out in four dimensions, and several times slower.
inline Eigen::Vector3f Carry(const Eigen::Isometry3f& a_from_b, const Eigen::Vector3f& point) {
  const Eigen::Matrix4f& matrix = a_from_b.matrix();
  const Eigen::Vector4f sum =
      matrix.col(0) * point.x() + matrix.col(1) * point.y() + matrix.col(2) * point.z() + matrix.col(3);
  return sum.head<3>();
}

// The height, roll and pitch of the camera that took `points`, knowing only that it is roughly upright: the floor is
// the largest plane that has next to nothing beneath it. `depth_noise_m` is that of `ObstacleOptions`.
std::optional<CameraMount> FindMount(std::span<const Eigen::Vector3f> points, double depth_noise_m);

// Follows the error in one camera's mount. One degree lifts the floor by 9 cm at 5 m, which is as high as a box.
class Leveller {
 public:
  static constexpr float kMostTilt = Radians(4);
  static constexpr float kMostRiseM = 0.04;

  // `body_from_optical` for `mount`, corrected by the floor in `points`, or if they show too little of it, by the last
  // that did. A plane that is further than the limits above from where the floor should be is not the floor.
  Eigen::Isometry3f Level(std::span<const Eigen::Vector3f> points, const CameraMount& mount, double depth_noise_m);

 private:
  Eigen::Matrix3f tilt_ = Eigen::Matrix3f::Identity();
  float rise_m_ = 0;
};

Eigen::Isometry3f BodyFromOptical(const CameraMount& mount);

}  // namespace covey
