#include "agent/ros2/check.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "agent/ros2/ros2_driver.h"
#include "agent/ros2/senses.h"
#include "agent/ros2/wheels.h"
#include "shared/config/terminal.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kCheckS = 5;

struct CheckResult {
  std::vector<RosTopic> wheels;
  std::vector<std::string> notes;
  std::vector<std::string> missing;
};

CheckResult Conclude(const RosNode& node, const Ros2Options& options, const RosSenses& senses) {
  CheckResult found{.notes = senses.feeds().notes(), .missing = senses.Wants()};
  const absl::StatusOr<std::vector<RosTopic>> wheels = FindWheels(node, options.Resolve(options.cmd_vel));
  if (wheels.ok()) found.wheels = *wheels;
  if (!wheels.ok()) found.missing.push_back(absl::StrCat("wheels: ", wheels.status().message()));
  const Feeds& feeds = senses.feeds();
  if (feeds.Count(FeedKind::kOdometry) == 0 && !senses.pairer().odometry().empty()) {
    found.notes.emplace_back("there is no topic of odometry; the transforms serve");
  }
  for (const auto& [kind, absence] : feeds.absences()) {
    if (kind > FeedKind::kCamera)
      found.notes.push_back(absl::StrCat("no ", NameOf(kind), ", which is optional: ", absence.message()));
  }
  for (const Feed& feed : feeds.all()) {
    if (feed.kind <= FeedKind::kCamera || feed.fault.ok()) continue;
    found.notes.push_back(absl::StrCat(feed.topic.name, " is not used: ", feed.fault.message()));
  }
  const std::vector<RosTopic> published = node.Published();
  if (feeds.Count(FeedKind::kCamera) == 0 &&
      std::ranges::count(published, RosPointCloud2::kType, &RosTopic::type) > 0) {
    found.notes.emplace_back("clouds are not read; for a depth camera, put one in the profile or give --cloud-topic");
  }
  if (senses.pairer().skew_s() != 0) {
    found.notes.push_back(
        absl::StrFormat("the clocks of scans and odometry differ by %.1f s, so they are paired by arrival; "
                        "synchronise them for a sharper map",
                        std::abs(senses.pairer().skew_s())));
  }
  if (senses.pairer().transforms().Find(options.map_frame, senses.pairer().odometry_frame())) {
    found.notes.push_back("another node publishes the frame " + options.map_frame + "; stop it, or give --map-frame");
  }
  if (published.empty())
    found.notes.emplace_back("nothing is published; check ROS_DOMAIN_ID, and that the robot's ROS 2 uses DDS");
  return found;
}

std::string Describe(const Feed& feed, const std::optional<Eigen::Isometry3d>& mount) {
  if (feed.messages == 0) return "no messages";
  std::string text = feed.kind == FeedKind::kFixedTransforms ? absl::StrCat(feed.messages, " received")
                                                             : absl::StrFormat("%.1f Hz", feed.RateHz());
  if (!feed.frame.empty()) absl::StrAppend(&text, ", in ", feed.frame);
  if (mount) {
    const Eigen::Vector3d at = mount->translation();
    absl::StrAppendFormat(&text, " at (%.2f, %.2f, %.2f) m, turned %.0f°%s", at.x(), at.y(), at.z(),
                          Degrees(Flatten(*mount).yaw()),
                          feed.kind == FeedKind::kLidar && mount->linear()(2, 2) < 0 ? ", upside down" : "");
  }
  if (feed.behind_s) {
    absl::StrAppendFormat(&text, ", clock skew %.2f s %s", std::abs(*feed.behind_s),
                          *feed.behind_s < 0 ? "ahead" : "behind");
  }
  return text;
}

void PrintText(const std::string& where, const RosSenses& senses, const CheckResult& found) {
  const auto row = [](const char* role, const std::string& topic, const std::string& rest) {
    std::cout << absl::StrFormat("%-17s %-24s %s\n", role, Printable(topic), Printable(rest));
  };
  std::cout << where << "\n\n";
  for (const Feed& feed : senses.feeds().all())
    row(NameOf(feed.kind), feed.topic.name, Describe(feed, senses.MountOf(feed)));
  for (const RosTopic& wheels : found.wheels) row("wheels", wheels.name, "take " + wheels.type);
  std::cout << '\n';
  for (const std::string& note : found.notes) std::cout << "note: " << Printable(note) << '\n';
  for (const std::string& want : found.missing) std::cout << "missing: " << Printable(want) << '\n';
  if (found.missing.empty()) std::cout << "covey can drive this robot.\n";
}

void PrintJson(const RosNode& node, const RosSenses& senses, const CheckResult& found) {
  using Json = nlohmann::ordered_json;
  Json topics = Json::array();
  for (const Feed& feed : senses.feeds().all()) {
    Json mount;
    if (const std::optional<Eigen::Isometry3d> pose = senses.MountOf(feed)) {
      const Eigen::Vector3d at = pose->translation();
      mount = {{"x", at.x()},
               {"y", at.y()},
               {"z", at.z()},
               {"yaw", Flatten(*pose).yaw()},
               {"upside_down", pose->linear()(2, 2) < 0}};
    }
    topics.push_back({{"role", NameOf(feed.kind)},
                      {"name", feed.topic.name},
                      {"type", feed.topic.type},
                      {"messages", feed.messages},
                      {"rate_hz", feed.RateHz()},
                      {"frame", feed.frame},
                      {"mount", mount},
                      {"behind_s", feed.behind_s ? Json(*feed.behind_s) : Json()}});
  }
  for (const RosTopic& wheels : found.wheels)
    topics.push_back({{"role", "wheels"}, {"name", wheels.name}, {"type", wheels.type}});
  const Json all = {{"ready", found.missing.empty()},
                    {"domain", node.domain_id()},
                    {"topics", topics},
                    {"notes", found.notes},
                    {"missing", found.missing}};
  std::cout << all.dump(2, ' ', true, Json::error_handler_t::replace) << '\n';
}

}  // namespace

std::string OtherRobotsHint(const RosNode& node, const Ros2Options& options) {
  std::vector<std::string> robots = RobotNamespaces(node.Published());
  if (robots.empty() || std::ranges::count(robots, options.topics.ros_namespace.value_or("")) > 0) return "";
  std::ranges::replace(robots, std::string(), "/");
  return "; there are robots in " + absl::StrJoin(robots, ", ") + ", which --namespace can name";
}

absl::Status CheckRos2Robot(const Ros2Options& options, const RobotProfile& profile, bool json,
                            const std::stop_token& stop) {
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<RosNode> node, RosNode::Join());
  RosSenses senses(*node, options, profile);
  while (senses.now_s() < kCheckS && !stop.stop_requested()) {
    senses.Listen();
    while (senses.NextFrame()) {
    }
  }
  const CheckResult found = Conclude(*node, options, senses);
  if (json) {
    PrintJson(*node, senses, found);
  } else {
    PrintText(absl::StrCat("ROS 2 domain ", node->domain_id(), ", namespace ", options.Resolve("")), senses, found);
  }
  if (found.missing.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError("the robot cannot be driven yet" + OtherRobotsHint(*node, options));
}

}  // namespace covey
