#include "tests/ros2/stand_in/rviz.h"

#include "tests/ros2/stand_in/conversions.h"
#include "tests/support/eventually.h"

namespace covey::stand_in {

Rviz::Rviz(int domain, std::string ros_namespace) : ros_namespace_(std::move(ros_namespace)), node_(domain) {
  node_.Advertise<PoseStamped>(Topic("goal_pose"), kDefaultQos);
  node_.Advertise<PoseWithCovarianceStamped>(Topic("initialpose"), kDefaultQos);
  node_.Subscribe<MapMessage>(Topic("map"), kLatchedQos);
  node_.Subscribe<PathMessage>(Topic("plan"), kDefaultQos);
  node_.Subscribe<PathMessage>(Topic("path"), kDefaultQos);
  node_.Subscribe<TFMessage>(Topic("tf"), kTfQos);
}

const Displays& Rviz::Look() {
  for (MapMessage& map : node_.Take<MapMessage>(Topic("map"))) displays_.map = std::move(map);
  for (PathMessage& path : node_.Take<PathMessage>(Topic("path"))) displays_.path = std::move(path);
  for (PathMessage& plan : node_.Take<PathMessage>(Topic("plan"))) {
    if (!plan.poses.empty()) displays_.plan = std::move(plan);
  }
  for (const TFMessage& message : node_.Take<TFMessage>(Topic("tf"))) {
    for (const TransformStamped& link : message.transforms) {
      if (link.header.frame_id == "map" && link.child_frame_id == "odom") {
        displays_.map_from_odom = OnFloor(link.transform);
      }
    }
  }
  return displays_;
}

void Rviz::AwaitSubscriber(const std::string& name) {
  // What is sent before the other side has found this node is lost. Hearing from it shows that it has.
  if (!Eventually([&] { return node_.SubscribersSeen(Topic(name)) > 0 && Look().map; })) {
    throw std::runtime_error("nobody both publishes a map and subscribes to " + Topic(name));
  }
}

void Rviz::SetGoal(const Pose2& map_from_goal) {
  AwaitSubscriber("goal_pose");
  node_.Publish(Topic("goal_pose"), PoseStamped{{Now(), "map"}, ToPose(map_from_goal)});
}

void Rviz::SetInitialPose(const Pose2& map_from_body) {
  AwaitSubscriber("initialpose");
  PoseWithCovarianceStamped message{{Now(), "map"}, ToPose(map_from_body)};
  message.covariance[0] = message.covariance[7] = 0.5 * 0.5;
  message.covariance[35] = Radians(15) * Radians(15);
  node_.Publish(Topic("initialpose"), message);
}

}  // namespace covey::stand_in
