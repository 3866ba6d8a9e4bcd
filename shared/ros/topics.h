// Which topics are a robot's. They are found by type, and among several by name.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "shared/config/command_line.h"

namespace covey {

struct RosTopic {
  std::string name;  // Such as "/robot1/scan".
  std::string type;  // Such as "sensor_msgs/msg/LaserScan".

  auto operator<=>(const RosTopic&) const = default;
};

// What the user has named. A name with no slash first is in the namespace.
struct TopicWishes {
  std::optional<std::string> ros_namespace;  // "" is the root, and any other begins with a slash.
  std::vector<std::string> scans;
  std::string odometry;

  bool operator==(const TopicWishes&) const = default;
};

// --namespace, --scan-topic and --odom-topic.
void AddTopicFlags(Command command, TopicWishes& wishes);
// A flag for the name of one topic.
void AddTopicFlag(Command command, const std::string& flag, std::string& topic, const std::string& help);

std::string ResolveTopic(const std::string& ros_namespace, const std::string& name);

// The namespace of each robot: the longest that a topic of odometry shares with a topic of scans.
std::vector<std::string> RobotNamespaces(std::span<const RosTopic> topics);

// "/scan (sensor_msgs/msg/LaserScan), ..."
std::string ListTopics(std::span<const RosTopic> topics);

// One kind of topic that a robot may have.
struct TopicRole {
  std::string_view type;
  std::vector<std::string> usual_names;  // The most usual first.
  std::string flag;                      // That names one.
};

TopicRole ScanRole();
TopicRole OdometryRole();

// Chooses among the topics in one namespace, less those of the robots in namespaces beneath it.
class TopicChooser {
 public:
  TopicChooser(std::span<const RosTopic> topics, std::string ros_namespace);

  // `wish`, unless that is empty; or else the only one of the type; or the one with the usual name. The error is
  // NotFound if there is none.
  absl::StatusOr<std::string> Choose(const TopicRole& role, const std::string& wish = "");
  // All of `wishes`, or one if there are none.
  absl::StatusOr<std::vector<std::string>> ChooseAll(const TopicRole& role, std::span<const std::string> wishes);

  // `tf` or `tf_static`: the namespace's own if there is one, and otherwise the root's.
  std::string Transforms(const std::string& name) const;

  // A sentence for each choice that was made by name.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  std::vector<RosTopic> topics_;
  std::string namespace_;
  std::vector<std::string> others_;  // The namespaces beneath.
  std::vector<std::string> notes_;
};

}  // namespace covey
