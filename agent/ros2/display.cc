#include "agent/ros2/display.h"

#include <algorithm>
#include <array>
#include <utility>

#include "shared/grid/floor_plan.h"
#include "shared/process/stop_signal.h"
#include "shared/ros/geometry.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kShowPeriodS = 0.5;
constexpr double kTrailStepM = 0.2;
constexpr size_t kLongestTrail = 2500;

// The map is fetched no faster than this, with a subscriber and without, so that it leaves the link to the fleet.
constexpr double kWatchedBytesPerS = 20'000;
constexpr double kUnwatchedBytesPerS = 500;
constexpr double kShortestFetchS = 1;

}  // namespace

absl::StatusOr<std::unique_ptr<RosDisplay>> RosDisplay::Open(const RosNode& node, const Ros2Options& options,
                                                             Uplink* uplink) {
  COVEY_ASSIGN_OR_RETURN(const RosEndpoint map, node.Advertise(TopicOf<RosOccupancyGrid>(options.Resolve("map")),
                                                               {.depth = 1, .latched = true}));
  COVEY_ASSIGN_OR_RETURN(const RosEndpoint plan,
                         node.Advertise(TopicOf<RosPath>(options.Resolve("plan")), {.depth = 1}));
  COVEY_ASSIGN_OR_RETURN(const RosEndpoint path,
                         node.Advertise(TopicOf<RosPath>(options.Resolve("path")), {.depth = 1}));
  return std::make_unique<RosDisplay>(map, plan, path, options.map_frame, uplink);
}

RosDisplay::RosDisplay(RosEndpoint map, RosEndpoint plan, RosEndpoint path, std::string frame, Uplink* uplink)
    : map_(std::move(map)),
      plan_(std::move(plan)),
      path_(std::move(path)),
      frame_(std::move(frame)),
      uplink_(uplink),
      thread_([this](const std::stop_token& stop) { KeepShowing(stop); }) {}

void RosDisplay::Follow(const Stepper& stepper, const std::optional<Pose2>& map_from_body, const RosTime& stamp) {
  const Directive& directive = stepper.directive();
  const Pose2& local_from_body = stepper.status().local_from_body;
  const bool is_driving = directive.goal && stepper.status().goal_state == GoalState::kDriving;
  const std::scoped_lock lock(mutex_);
  scene_.stamp = stamp;
  scene_.saved_map = directive.map ? directive.map->plan : nullptr;
  scene_.map_from_local = map_from_body ? std::optional(*map_from_body * local_from_body.Inverse()) : std::nullopt;
  scene_.route = is_driving ? directive.goal->route : std::vector<Point2>();
  std::deque<Pose2>& trail = scene_.trail;
  if (trail.empty() || Distance(trail.back(), local_from_body) >= kTrailStepM) trail.push_back(local_from_body);
  if (trail.size() > kLongestTrail) trail.pop_front();
}

void RosDisplay::KeepShowing(const std::stop_token& stop) {
  std::shared_ptr<const FloorPlan> saved_map;
  double map_bytes = 0;
  double since_fetch_s = HUGE_VAL;
  while (SleepFor(std::chrono::duration<double>(kShowPeriodS), stop)) {
    std::unique_lock lock(mutex_);
    const Scene scene = scene_;
    lock.unlock();
    const RosHeader header{scene.stamp, frame_};
    ShowPaths(scene, header);
    // A robot that is unsure is in no live map, and that is when somebody needs the map to say where it is.
    if (std::exchange(saved_map, scene.saved_map) != scene.saved_map && saved_map) {
      ShowMap(saved_map->grid, saved_map->map_from_grid(), header);
    }
    if (uplink_ == nullptr) continue;
    if (const auto live = uplink_->TakeLiveMap()) map_bytes = static_cast<double>(ShowMap(*live, {}, header));
    since_fetch_s += kShowPeriodS;
    const double rest_s = map_bytes / (map_.Subscribers() > 0 ? kWatchedBytesPerS : kUnwatchedBytesPerS);
    if (since_fetch_s >= std::max(rest_s, kShortestFetchS) && uplink_->AskForLiveMap()) since_fetch_s = 0;
  }
}

size_t RosDisplay::ShowMap(const OccupancyGrid& grid, const Pose2& map_from_grid, const RosHeader& header) const {
  constexpr std::array<int8_t, 3> kPerCent = {-1, 0, 100};
  const GridLayout& layout = grid.layout();
  RosOccupancyGrid message{.header = header,
                           .info = {.map_load_time = header.stamp,
                                    .resolution = static_cast<float>(layout.resolution_m),
                                    .width = static_cast<uint32_t>(layout.width),
                                    .height = static_cast<uint32_t>(layout.height),
                                    .origin = ToRosPose(map_from_grid * Pose2(layout.origin, 0))}};
  message.data.reserve(layout.size());
  size_t runs = 0;
  for (const Occupancy cell : grid.cells()) {
    const int8_t value = kPerCent.at(static_cast<size_t>(cell));
    if (message.data.empty() || message.data.back() != value) ++runs;
    message.data.push_back(value);
  }
  map_.Write(ToCdr(message));
  return 2 * runs;
}

void RosDisplay::ShowPaths(const Scene& scene, const RosHeader& header) const {
  if (!scene.map_from_local) return;
  RosPath plan{header};
  const std::vector<Point2>& route = scene.route;
  for (size_t i = 0; i < route.size(); ++i) {
    const size_t next = std::min(i + 1, route.size() - 1);
    plan.poses.push_back({header, ToRosPose({route[i], next == 0 ? 0 : Bearing(route[next] - route[next - 1])})});
  }
  plan_.Write(ToCdr(plan));
  if (path_.Subscribers() == 0) return;
  RosPath path{header};
  for (const Pose2& pose : scene.trail) path.poses.push_back({header, ToRosPose(*scene.map_from_local * pose)});
  path_.Write(ToCdr(path));
}

}  // namespace covey
