// From the points above the floor to one for each voxel that holds an obstacle, with PCL.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "agent/obstacles/options.h"
#include "shared/config/robot_profile.h"

namespace covey {

// Crops `points_in_body` to the robot's height and range, and takes out its own body and mask. Returns the mean of the
// rest in each voxel of a grid frame, whose origin should be near the robot.
std::vector<Eigen::Vector3f> FilterCloud(std::span<const Eigen::Vector3f> points_in_body, const Pose2& grid_from_body,
                                         const RobotProfile& profile, const ObstacleOptions& options);

}  // namespace covey
