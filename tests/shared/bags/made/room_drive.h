// The messages of a robot that drives along a room.
#pragma once

#include <string>
#include <vector>

#include "shared/bags/bag_file.h"
#include "shared/ros/cdr.h"
#include "shared/ros/geometry.h"

namespace covey {

using BagMessages = std::vector<BagMessage>;

template <typename Message>
BagMessage Logged(const std::string& topic, double logged_s, const Message& message) {
  return {{topic, std::string(Message::kType)}, logged_s, ToCdr(message)};
}

RosTfMessage TransformMessage(const std::string& parent, const std::string& child, const Eigen::Isometry3d& pose,
                              double stamp_s = 0);
// From `odom` to `base_link`, with no velocity.
RosOdometry OdometryMessage(double stamp_s, const Pose2& pose);
// Of a whole turn from -180°, with every range 2 m.
RosLaserScan ScanMessage(double stamp_s, const std::string& frame = "laser", int beams = 4);

// The room's corners are (-3, -2) and (5, 3). The robot starts from the origin at 1000 s, and drives along x at 0.5
// m/s. Scans are 0.1 s apart, with odometry halfway between. The lidar is 0.2 m ahead, and faces left.
BagMessages RoomDrive(int scans, int beams, const std::string& ros_namespace = "");

// In the order of their logging.
BagMessages Merged(BagMessages a, const BagMessages& b);

}  // namespace covey
