// Telling the user what there is in a ROS 2 domain. `CheckRos2Robot` is declared with the driver.
#pragma once

#include <string>

#include "agent/ros2/options.h"
#include "agent/ros2/ros_node.h"

namespace covey {

// A clause that names the robots in other namespaces, if there is none in this one; or empty.
std::string OtherRobotsHint(const RosNode& node, const Ros2Options& options);

}  // namespace covey
