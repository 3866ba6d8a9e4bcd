#include "shared/geometry/mount.h"

#include <Eigen/Geometry>

namespace covey {

Eigen::Matrix3d CameraMount::BodyFromOptical() const {
  using Eigen::AngleAxisd;
  using Eigen::Vector3d;
  const Eigen::Matrix3d camera_from_optical{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}};
  const Eigen::Quaterniond body_from_camera =
      AngleAxisd(yaw, Vector3d::UnitZ()) * AngleAxisd(pitch, Vector3d::UnitY()) * AngleAxisd(roll, Vector3d::UnitX());
  return body_from_camera.toRotationMatrix() * camera_from_optical;
}

}  // namespace covey
