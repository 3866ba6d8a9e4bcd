#include "shared/ros/topics.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "shared/ros/messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostTopicsListed = 100;

absl::Status ParseTopic(std::string_view text, std::string& topic) {
  const auto is_allowed = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '/'; };
  topic = text;
  if (topic.ends_with('/')) topic.pop_back();
  if (std::ranges::all_of(text, is_allowed) && text.find("//") == std::string_view::npos) return absl::OkStatus();
  return absl::InvalidArgumentError("is \"" + std::string(text) +
                                    "\"; ROS 2's names have letters, digits, '_' and '/'");
}

bool IsIn(const std::string& topic, const std::string& ros_namespace) { return topic.starts_with(ros_namespace + "/"); }

std::string NamespaceOf(const std::string& name) { return name.substr(0, name.rfind('/')); }

std::vector<std::string> NamesOfType(std::span<const RosTopic> topics, std::string_view type) {
  std::vector<std::string> names;
  for (const RosTopic& topic : topics) {
    if (topic.type == type && topic.name.starts_with('/')) names.push_back(topic.name);
  }
  return names;
}

}  // namespace

void AddTopicFlags(Command command, TopicWishes& wishes) {
  const auto parse_namespace = [&wishes](std::string_view text) {
    std::string& name = wishes.ros_namespace.emplace();
    COVEY_RETURN_IF_ERROR(ParseTopic(text, name));
    if (!name.empty()) name = ResolveTopic("", name);
    return absl::OkStatus();
  };
  command.AddParsed("--namespace", "NAME", false, parse_namespace, "The robot's ROS 2 namespace.");
  const auto parse_scan = [&wishes](std::string_view text) { return ParseTopic(text, wishes.scans.emplace_back()); };
  command.AddParsed("--scan-topic", "TOPIC", true, parse_scan, "Once for each lidar. Default: the only one, or scan.");
  AddTopicFlag(command, "--odom-topic", wishes.odometry, "Default: the only one, or odom, or else the transforms.");
}

void AddTopicFlag(Command command, const std::string& flag, std::string& topic, const std::string& help) {
  command.AddParsed(flag, "TOPIC", false, [&topic](std::string_view text) { return ParseTopic(text, topic); }, help);
}

std::string ResolveTopic(const std::string& ros_namespace, const std::string& name) {
  return name.starts_with('/') ? name : ros_namespace + "/" + name;
}

std::vector<std::string> RobotNamespaces(std::span<const RosTopic> topics) {
  std::vector<std::string> anchors = NamesOfType(topics, RosOdometry::kType);
  for (const std::string& transforms : NamesOfType(topics, RosTfMessage::kType)) anchors.push_back(transforms);
  std::set<std::string> with_odometry;
  for (const std::string& anchor : anchors) {
    for (std::string above = anchor; !above.empty();) with_odometry.insert(above = NamespaceOf(above));
  }
  std::set<std::string> robots;
  for (std::string above : NamesOfType(topics, RosLaserScan::kType)) {
    do {
      above = NamespaceOf(above);
    } while (!above.empty() && !with_odometry.contains(above));
    robots.insert(above);
  }
  return {robots.begin(), robots.end()};
}

std::string ListTopics(std::span<const RosTopic> topics) {
  std::vector<std::string> entries;
  for (const RosTopic& topic : topics.first(std::min(topics.size(), kMostTopicsListed))) {
    entries.push_back(absl::StrCat(topic.name, " (", topic.type, ")"));
  }
  if (topics.size() > entries.size()) entries.push_back(absl::StrCat("and ", topics.size() - entries.size(), " more"));
  return entries.empty() ? "none" : absl::StrJoin(entries, ", ");
}

TopicRole ScanRole() { return {RosLaserScan::kType, {"scan"}, "--scan-topic"}; }
TopicRole OdometryRole() { return {RosOdometry::kType, {"odom"}, "--odom-topic"}; }

TopicChooser::TopicChooser(std::span<const RosTopic> topics, std::string ros_namespace)
    : topics_(topics.begin(), topics.end()), namespace_(std::move(ros_namespace)), others_(RobotNamespaces(topics)) {
  std::erase_if(others_, [&](const std::string& other) { return !IsIn(other, namespace_); });
}

absl::StatusOr<std::string> TopicChooser::Choose(const TopicRole& role, const std::string& wish) {
  const std::string type(role.type);
  std::vector<std::string> names = NamesOfType(topics_, type);
  if (!wish.empty()) {
    const std::string name = ResolveTopic(namespace_, wish);
    if (std::ranges::count(names, name) > 0) return name;
    return absl::InvalidArgumentError(absl::StrCat(role.flag, " is ", name, ", but the topics of ", type, " are ",
                                                   names.empty() ? "none" : absl::StrJoin(names, ", ")));
  }
  std::erase_if(names, [&](const std::string& name) {
    return !IsIn(name, namespace_) ||
           std::ranges::any_of(others_, [&](const auto& other) { return IsIn(name, other); });
  });
  if (names.empty()) return absl::NotFoundError(absl::StrCat("there is no ", type, " in ", namespace_, "/"));
  if (names.size() == 1) return names.front();

  const std::string all = absl::StrJoin(names, ", ");
  for (const std::string& usual : role.usual_names) {
    std::vector<std::string> fitting;
    std::ranges::copy_if(names, std::back_inserter(fitting),
                         [&](const auto& name) { return name.ends_with("/" + usual); });
    if (std::ranges::count(fitting, ResolveTopic(namespace_, usual)) > 0) fitting = {ResolveTopic(namespace_, usual)};
    if (fitting.size() != 1) continue;
    notes_.push_back(absl::StrCat("using ", fitting.front(), " of ", all, "; ", role.flag, " names another"));
    return fitting.front();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("several topics are of ", type, ": ", all, "; name one with ", role.flag));
}

absl::StatusOr<std::vector<std::string>> TopicChooser::ChooseAll(const TopicRole& role,
                                                                 std::span<const std::string> wishes) {
  std::vector<std::string> names;
  for (size_t i = 0; i < std::max<size_t>(wishes.size(), 1); ++i) {
    COVEY_ASSIGN_OR_RETURN(std::string name, Choose(role, wishes.empty() ? "" : wishes[i]));
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return names;
}

std::string TopicChooser::Transforms(const std::string& name) const {
  const std::string own = ResolveTopic(namespace_, name);
  return std::ranges::count(topics_, own, &RosTopic::name) > 0 ? own : ResolveTopic("", name);
}

}  // namespace covey
