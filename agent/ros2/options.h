// What the user tells the ROS 2 driver. It needs no DDS, so that a build without the driver still knows the flags.
#pragma once

#include <string>

#include "shared/ros/topics.h"

namespace covey {

struct Ros2Options {
  TopicWishes topics;
  std::vector<std::string> clouds;
  std::string imu;
  std::string fix;
  std::string battery;
  std::string cmd_vel = "cmd_vel";
  std::string map_frame = "map";
  bool compass = false;

  bool operator==(const Ros2Options&) const = default;

  std::string Resolve(const std::string& topic) const { return ResolveTopic(topics.ros_namespace.value_or(""), topic); }

  void AddFlags(Command command) {
    AddTopicFlags(command, topics);
    command.Add("--cloud-topic", "TOPIC", clouds,
                "Once for each depth camera. Default: found, if the profile has one.");
    AddTopicFlag(command, "--imu-topic", imu, "Default: the only one, or imu.");
    AddTopicFlag(command, "--fix-topic", fix, "For GNSS. Default: the only one, or fix.");
    AddTopicFlag(command, "--battery-topic", battery, "Default: the only one, or battery_state.");
    AddTopicFlag(command, "--cmd-vel-topic", cmd_vel, "Where the robot takes its speed from. Default: cmd_vel.");
    command.Add("--map-frame", "NAME", map_frame, "What ROS 2 calls the map's frame. Default: map.");
    command.AddSwitch("--compass", compass, "The IMU's orientation is from east, and not from where it started.");
  }
};

}  // namespace covey
