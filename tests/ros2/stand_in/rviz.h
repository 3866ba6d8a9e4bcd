// What RViz shows, and what its tools send.
#pragma once

#include <optional>

#include "shared/geometry/pose2.h"
#include "tests/ros2/stand_in/messages.h"
#include "tests/ros2/stand_in/node.h"

namespace covey::stand_in {

// The latest of each.
struct Displays {
  std::optional<MapMessage> map;
  std::optional<PathMessage> plan;  // That had poses.
  std::optional<PathMessage> path;
  std::optional<Pose2> map_from_odom;
};

class Rviz {
 public:
  Rviz(int domain, std::string ros_namespace);

  // Takes in what has come.
  const Displays& Look();

  // "2D Goal Pose" and "2D Pose Estimate". Each waits for a subscriber, and sends once.
  void SetGoal(const Pose2& map_from_goal);
  void SetInitialPose(const Pose2& map_from_body);

 private:
  std::string Topic(const std::string& name) const { return ros_namespace_ + "/" + name; }
  void AwaitSubscriber(const std::string& name);

  std::string ros_namespace_;
  Node node_;
  Displays displays_;
};

}  // namespace covey::stand_in
