// Between the simulator's values and ROS 2's.
#pragma once

#include "shared/messages/robot.h"
#include "tests/ros2/stand_in/messages.h"

namespace covey::stand_in {

// By the system's clock, which is ROS time on a real robot.
Time Now(double offset_s = 0);

Pose ToPose(const Pose2& pose, double z = 0);
Pose2 OnFloor(const Pose& pose);

LaserScan ToLaserScan(const Header& header, const Scan& scan);
// Organised, with four bytes of padding to a point, as depth cameras' drivers give it.
PointCloud2 ToPointCloud2(const Header& header, const DepthCloud& cloud);

// The centres of the cells that hold `value`, in the frame of the map's header.
std::vector<Point2> CellsOf(const MapMessage& map, int8_t value);

}  // namespace covey::stand_in
