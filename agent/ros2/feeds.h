// The topics that the driver reads of a robot: choosing them as they appear, and keeping count of what they carry.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/ros2/options.h"
#include "agent/ros2/ros_node.h"
#include "shared/config/robot_profile.h"

namespace covey {

// In the order that they are read, which puts what a scan needs before it.
enum class FeedKind : uint8_t { kFixedTransforms, kTransforms, kOdometry, kLidar, kCamera, kImu, kGnss, kBattery };

const char* NameOf(FeedKind kind);

struct Feed {
  FeedKind kind;
  RosTopic topic;
  RosEndpoint reader;
  int index = 0;  // Among those of its kind.

  int64_t messages = 0;
  double first_s = 0;  // When they arrived.
  double last_s = 0;
  std::string frame;               // That of the last.
  std::optional<double> behind_s;  // The least by which a stamp has been behind this machine's clock.
  absl::Status fault;              // Of the last.

  double RateHz() const { return last_s > first_s ? static_cast<double>(messages - 1) / (last_s - first_s) : 0; }
};

class Feeds {
 public:
  // The arguments must outlive it.
  Feeds(RosNode& node, const Ros2Options& options, const RobotProfile& profile)
      : node_(node), options_(options), profile_(profile) {}

  // Call when the topics have changed. Returns whether the lidars or the odometry are now others.
  bool Choose();
  // From now on, feeds are only added, and only of the kinds that a robot can do without.
  void Settle() { settled_ = true; }

  std::vector<Feed>& all() { return feeds_; }
  const std::vector<Feed>& all() const { return feeds_; }
  int Count(FeedKind kind) const;
  // Why a kind has no feed.
  const std::map<FeedKind, absl::Status>& absences() const { return absences_; }
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  absl::StatusOr<std::vector<std::string>> NamesFor(FeedKind kind, TopicChooser& chooser) const;
  bool Use(FeedKind kind, const std::vector<std::string>& names);

  RosNode& node_;
  const Ros2Options& options_;
  const RobotProfile& profile_;
  bool settled_ = false;
  std::vector<Feed> feeds_;  // In order of kind.
  std::map<FeedKind, absl::Status> absences_;
  std::vector<std::string> notes_;
};

}  // namespace covey
