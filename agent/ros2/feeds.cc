#include "agent/ros2/feeds.h"

#include <algorithm>
#include <array>

#include "shared/ros/messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

struct FeedRow {
  const char* name;
  TopicRole role;
  RosQuality quality;
};

// A reader that asks only for best effort hears reliable writers too.
const FeedRow& RowOf(FeedKind kind) {
  static const std::array<FeedRow, 8> kRows = {{
      {"fixed transforms", {RosTfMessage::kType}, {.depth = 100, .latched = true}},
      {"transforms", {RosTfMessage::kType}, {.depth = 100, .reliable = false}},
      {"odometry", OdometryRole(), {.depth = 100, .reliable = false}},
      {"lidar", ScanRole(), {.depth = 5, .reliable = false}},
      {"camera",
       {RosPointCloud2::kType, {"depth/color/points", "depth/points", "points"}, "--cloud-topic"},
       {.depth = 1}},
      {"imu", {RosImu::kType, {"imu/data", "imu"}, "--imu-topic"}, {.depth = 100, .reliable = false}},
      {"gnss", {RosNavSatFix::kType, {"fix"}, "--fix-topic"}, {.depth = 5, .reliable = false}},
      {"battery", {RosBatteryState::kType, {"battery_state"}, "--battery-topic"}, {.depth = 1, .reliable = false}},
  }};
  return kRows.at(static_cast<size_t>(kind));
}

}  // namespace

const char* NameOf(FeedKind kind) { return RowOf(kind).name; }

int Feeds::Count(FeedKind kind) const { return static_cast<int>(std::ranges::count(feeds_, kind, &Feed::kind)); }

bool Feeds::Choose() {
  TopicChooser chooser(node_.Published(), options_.topics.ros_namespace.value_or(""));
  bool replaced = false;
  absences_.clear();
  for (auto kind = FeedKind{}; kind <= FeedKind::kBattery; kind = FeedKind(static_cast<int>(kind) + 1)) {
    if (settled_ && (kind < FeedKind::kImu || Count(kind) > 0)) continue;
    const absl::StatusOr<std::vector<std::string>> names = NamesFor(kind, chooser);
    if (!names.ok()) absences_[kind] = names.status();
    replaced |= Use(kind, names.value_or(std::vector<std::string>())) && kind <= FeedKind::kLidar;
  }
  if (!settled_) notes_ = chooser.notes();
  return replaced;
}

absl::StatusOr<std::vector<std::string>> Feeds::NamesFor(FeedKind kind, TopicChooser& chooser) const {
  const TopicRole& role = RowOf(kind).role;
  const auto one = [&](const std::string& wish) { return chooser.ChooseAll(role, {&wish, 1}); };
  switch (kind) {
    case FeedKind::kFixedTransforms:
      return std::vector{chooser.Transforms("tf_static")};
    case FeedKind::kTransforms:
      return std::vector{chooser.Transforms("tf")};
    case FeedKind::kOdometry:
      return one(options_.topics.odometry);
    case FeedKind::kLidar:
      if (profile_.lidars.empty() && options_.topics.scans.empty()) return std::vector<std::string>();
      return chooser.ChooseAll(role, options_.topics.scans);
    case FeedKind::kCamera:
      if (profile_.cameras.empty() && options_.clouds.empty()) return std::vector<std::string>();
      return chooser.ChooseAll(role, options_.clouds);
    case FeedKind::kImu:
      return one(options_.imu);
    case FeedKind::kGnss:
      return one(options_.fix);
    case FeedKind::kBattery:
      break;
  }
  return one(options_.battery);
}

// Returns whether that is a change.
bool Feeds::Use(FeedKind kind, const std::vector<std::string>& names) {
  const auto present = std::ranges::equal_range(feeds_, kind, {}, &Feed::kind);
  if (std::ranges::equal(present, names, {}, [](const Feed& feed) { return feed.topic.name; })) return false;
  auto place = feeds_.erase(present.begin(), present.end());
  for (const std::string& name : names) {
    const RosTopic topic{name, std::string(RowOf(kind).role.type)};
    RosQuality quality = RowOf(kind).quality;
    // A cloud is hundreds of packets, and by best effort the loss of any one loses it.
    if (kind == FeedKind::kCamera) quality.reliable = node_.IsPublishedReliably(topic);
    const absl::StatusOr<RosEndpoint> reader = node_.Subscribe(topic, quality);
    if (reader.ok()) place = feeds_.insert(place, {kind, topic, *reader, Count(kind)}) + 1;
    if (!reader.ok()) absences_[kind] = reader.status();
  }
  return true;
}

}  // namespace covey
