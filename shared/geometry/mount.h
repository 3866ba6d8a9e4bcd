// Where a sensor that sees in three dimensions sits on a robot.
#pragma once

#include <Eigen/Core>

namespace covey {

// In the body frame, with z up from the floor. With no rotation a camera looks along x, level and upright.
struct CameraMount {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double roll = 0;   // About x, first.
  double pitch = 0;  // About y, so a positive one looks down.
  double yaw = 0;    // About z, last.

  // Turns a direction in the optical frame (z forward, x right, y down) into the body frame.
  Eigen::Matrix3d BodyFromOptical() const;
};

}  // namespace covey
