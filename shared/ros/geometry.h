// Times, poses and frames' names, to and from ROS's.
#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <string>
#include <string_view>

#include "shared/geometry/pose2.h"
#include "shared/ros/messages.h"

namespace covey {

inline double SecondsOf(const RosTime& time) { return time.sec + time.nanosec * 1e-9; }
// The nearest that there is.
RosTime ToRosTime(double seconds);

// Without the slash that ROS 1 put first.
std::string FrameName(std::string_view frame_id);

// Nothing if it is not finite, is beyond any odometry, or has a quaternion that is no rotation.
std::optional<Eigen::Isometry3d> IsometryOf(const RosVector3& position, const RosQuaternion& rotation);
std::optional<Pose2> PlanarPoseOf(const RosPose& pose);

// Its shadow on the floor, facing as its x axis does.
Pose2 Flatten(const Eigen::Isometry3d& pose);
Eigen::Isometry3d Lift(const Pose2& pose);

RosTransform ToRosTransform(const Eigen::Isometry3d& pose);
RosPose ToRosPose(const Pose2& pose);
RosTwist ToRosTwist(const Twist2& velocity);

}  // namespace covey
