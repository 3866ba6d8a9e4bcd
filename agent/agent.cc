#include "agent/agent.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "agent/obstacles/obstacle_map.h"
#include "agent/orders.h"
#include "agent/outage/last_view.h"
#include "agent/sensing/fences.h"

namespace covey {
namespace {

// The robot steers in its local frame, so a correction moves the goal and never the robot.
std::optional<Goal> GoalInLocalFrame(const Directive& directive) {
  if (!directive.goal || !directive.map_from_local) return std::nullopt;
  const Pose2 local_from_map = directive.map_from_local->Inverse();
  Goal goal = *directive.goal;
  goal.position = local_from_map * goal.position;
  goal.route = Transform(local_from_map, goal.route);
  if (goal.yaw) *goal.yaw += local_from_map.yaw();
  return goal;
}

// Clouds are large, and the mapper does not read them.
SensorFrame WithoutClouds(const SensorFrame& frame) {
  return {frame.stamp_s, frame.time_s, frame.odom_from_body, frame.velocity, frame.scans};
}

bool IsBlind(const ObstacleOptions& options, const RobotProfile& profile) {
  return (!options.use_lidar || profile.lidars.empty()) && (!options.use_depth || profile.cameras.empty());
}

}  // namespace

void AgentOptions::Declare(const OptionTable& table) {
  mapping.Declare(table.Section("mapping"));
  navigation.Declare(table.Section("navigation"));
  obstacles.Declare(table.Section("obstacles"));
  localization.Declare(table.Section("localization"));
}

Agent::Agent(const AgentOptions& options, const RobotProfile& profile)
    : options_(options),
      profile_(profile),
      mapper_(options.mapping),
      bearings_(options.localization, profile),
      navigator_(options.navigation, profile, options.obstacles),
      outage_(profile.footprint) {}

AgentOutput Agent::Step(const SensorFrame& frame, const std::optional<Directive>& directive) {
  return Step(frame, directive, [] {});
}

AgentOutput Agent::Step(const SensorFrame& frame, const std::optional<Directive>& directive,
                        const std::function<void()>& on_matched) {
  if (directive) directive_ = *directive;
  std::optional<std::string> octree = Obey(directive_.orders);
  const std::vector<NearbyRobot> neighbours = PredictNeighbours(directive_, frame.time_s);
  std::optional<Keyframe> keyframe = bearings_.Update(directive_, frame, mapper_, Map(frame, neighbours));
  on_matched();
  directive_.map_from_local = bearings_.map_from_local();
  if (status_.localization.sure && bearings_.unsure()) {
    navigator_.ClearObstacles();
    outage_.map() = {};
  }
  if (keyframe) outage_.map().Remember(*keyframe);
  outage_.Update(directive_, frame.time_s, mapper_.local_from_body(), navigator_.report());
  const DriveCommand command = navigator_.Carry(Assign(frame.time_s), frame, mapper_.local_from_body(), neighbours);
  if (keyframe) keyframe->obstacles = navigator_.obstacle_map().TakeReport(keyframe->local_from_body());
  Report(frame, keyframe);
  return {.command = command, .status = status_, .keyframe = std::move(keyframe), .octree = std::move(octree)};
}

std::optional<Pose2> Agent::map_from_body() const {
  if (!directive_.map_from_local) return std::nullopt;
  return *directive_.map_from_local * mapper_.local_from_body();
}

// Orders stand until others arrive, whatever becomes of the link.
std::optional<std::string> Agent::Obey(const Orders& orders) {
  if (orders.revision == 0 || orders == orders_) return std::nullopt;
  const Orders before = std::exchange(orders_, orders);
  status_.orders_revision = orders.revision;
  if (orders.settings != before.settings) Configure(orders.settings);
  if (orders.clear_octree != 0 && orders.clear_octree != before.clear_octree) navigator_.ClearObstacles();
  if (orders.send_octree == 0 || orders.send_octree == before.send_octree) return std::nullopt;
  return profile_.cameras.empty() ? "" : navigator_.obstacle_map().EncodeOctree();
}

void Agent::Configure(std::span<const std::string> settings) {
  absl::StatusOr<AgentOptions> options = WithLiveSettings(options_, settings);
  if (options.ok() && IsBlind(options->obstacles, profile_) && !IsBlind(options_.obstacles, profile_)) {
    options = absl::InvalidArgumentError(
        "the robot would see no obstacles; leave agent.obstacles.use_lidar or use_depth on for a sensor that it has");
  }
  status_.orders_refusal = std::string(options.status().message());
  if (!options.ok()) return;
  navigator_.Configure(options->navigation.planner, options->navigation.max_speed_mps, options->obstacles);
}

std::optional<Keyframe> Agent::Map(const SensorFrame& frame, std::span<const NearbyRobot> neighbours) {
  if (navigator_.obstacle_map().HasNews()) mapper_.RequestKeyframe();
  if (neighbours.empty() && !profile_.lidars.empty() && !last_view_) return mapper_.Update(frame);
  SensorFrame flat = WithoutClouds(frame);
  if (profile_.lidars.empty()) flat.scans = navigator_.obstacle_map().CutScans(frame);
  if (last_view_ && !flat.scans.empty()) mapper_.StartAt(FindAgain(*last_view_, flat, mapper_.local_from_body()));
  const Pose2 expected = mapper_.local_from_body() * Integrate(frame.velocity, frame.time_s - status_.time_s);
  std::optional<Keyframe> keyframe = mapper_.Update(WithoutRobots(std::move(flat), expected, neighbours));
  if (keyframe) last_view_.reset();
  return keyframe;
}

Assignment Agent::Assign(double time_s) {
  constexpr double kDeadManS = 0.5;
  Assignment assignment{.stopped = orders_.stopped,
                        .fences = FencesAround(directive_, mapper_.local_from_body(), profile_.footprint),
                        .max_speed_mps = bearings_.SpeedLimit()};
  std::ranges::copy(bearings_.Fences(), std::back_inserter(assignment.fences));
  if (const std::optional<Teleop>& teleop = directive_.teleop) {
    if (std::abs(time_s - teleop->given_s) <= kDeadManS) assignment.by_hand = teleop->velocity;
  } else if (bearings_.unsure()) {
    directive_.goal.reset();  // Its route began where the robot no longer is.
    const GoalReport& last = navigator_.report();
    if (!orders_.stopped) assignment.goal = bearings_.Wander(time_s, last.state == GoalState::kDriving ? 0 : last.id);
  } else if (outage_.in_charge()) {
    assignment.goal = outage_.goal();
  } else {
    if (directive_.goal && outage_.HasLeft(*directive_.goal)) directive_.goal.reset();
    assignment.goal = GoalInLocalFrame(directive_);
    assignment.follow_wall = directive_.follow_wall;
  }
  return assignment;
}

void Agent::Report(const SensorFrame& frame, const std::optional<Keyframe>& keyframe) {
  // Matching jitters, which would add up while the robot stands.
  if (frame.velocity.vx != 0 || frame.velocity.vy != 0) {
    status_.distance_m += Distance(status_.local_from_body, mapper_.local_from_body());
  }
  status_.time_s = frame.time_s;
  status_.local_from_body = mapper_.local_from_body();
  status_.velocity = frame.velocity;
  if (keyframe) status_.last_keyframe = keyframe->sequence;
  const GoalReport goal = bearings_.unsure() || outage_.in_charge() ? GoalReport{} : navigator_.report();
  status_.goal_id = goal.id;
  status_.goal_state = goal.state;
  status_.goal_failure = goal.failure;
  status_.localization = bearings_.report();
  status_.halt = navigator_.halt();
  status_.cut_off_s = outage_.in_charge_s();
  status_.battery = frame.battery;
  status_.clouds_dropped = navigator_.obstacle_map().clouds_dropped();
}

}  // namespace covey
