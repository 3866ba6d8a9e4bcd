#include "cli/replay/log_localizer.h"

#include <memory>
#include <utility>

namespace covey {
namespace {

// A log's odometry may lag its scans, and its robot cannot be steered.
AgentOptions ForLogs(AgentOptions options) {
  options.mapping.skip_movers = false;
  options.localization.wander_distance_m = 0;
  return options;
}

}  // namespace

LogLocalizer::LogLocalizer(const AgentOptions& options, FloorPlan plan, const std::optional<Pose2>& start)
    : agent_(ForLogs(options), {}),
      directive_({.map = std::make_shared<const LibraryMap>(LibraryMap{
                      {.id = kFirstSavedMapId, .version = 1}, std::make_shared<const FloorPlan>(std::move(plan))})}) {
  agent_.set_start(start);
}

void LogLocalizer::Add(const SensorFrame& frame) {
  constexpr double kMovedM = 0.002;
  const Pose2 local_from_body = agent_.Step(frame, std::exchange(directive_, std::nullopt)).status.local_from_body;
  const std::optional<Pose2> map_from_body = agent_.map_from_body();
  const StampedPose before = std::exchange(last_odometry_, {frame.time_s, frame.odom_from_body});
  const bool moved =
      Distance(before.pose, frame.odom_from_body) + AngleBetween(before.pose, frame.odom_from_body) > kMovedM;
  if (began_s_ && !summary_.found_s && moved) summary_.moving_s += frame.time_s - before.stamp_s;
  const double began_s = began_s_.emplace(began_s_.value_or(frame.time_s));
  if (map_from_body && !summary_.found_s) summary_.found_s = frame.time_s - began_s;
  if (!map_from_body) ++summary_.unsure_frames;
  if (!map_from_body && !maps_from_local_.empty() && maps_from_local_.back()) ++summary_.times_lost;
  local_path_.push_back({frame.stamp_s, local_from_body});
  maps_from_local_.push_back(map_from_body ? std::optional(*map_from_body * local_from_body.Inverse()) : std::nullopt);
}

std::vector<StampedPose> LogLocalizer::Path() const {
  std::optional<Pose2> map_from_local;
  for (const std::optional<Pose2>& known : maps_from_local_) {
    if (known) map_from_local = known;
  }
  if (!map_from_local) return {};
  std::vector<StampedPose> path = local_path_;
  for (size_t i = path.size(); i-- > 0;) {
    map_from_local = maps_from_local_[i].value_or(*map_from_local);
    path[i].pose = *map_from_local * path[i].pose;
  }
  return path;
}

}  // namespace covey
