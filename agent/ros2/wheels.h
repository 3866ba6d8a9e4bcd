// cmd_vel: a Twist or a TwistStamped, whichever the robot subscribes to.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "agent/ros2/ros_node.h"
#include "shared/geometry/pose2.h"
#include "shared/ros/messages.h"

namespace covey {

// The kinds of speed that others take on `topic`. The error lists the topics on which they take any.
absl::StatusOr<std::vector<RosTopic>> FindWheels(const RosNode& node, const std::string& topic);

class RosWheels {
 public:
  RosWheels(const RosNode& node, std::string topic) : node_(node), topic_(std::move(topic)) {}

  // Call when the topics have changed. It fails while nobody subscribes.
  absl::Status Connect();

  // Zeros are sent for a second from the first, however late that comes, and then left out so that a joystick can have
  // the topic.
  void Command(const Twist2& velocity, const RosHeader& header, double now_s);

 private:
  const RosNode& node_;
  std::string topic_;
  std::optional<RosEndpoint> plain_;
  std::optional<RosEndpoint> stamped_;
  double quiet_from_s_ = 0;
};

}  // namespace covey
