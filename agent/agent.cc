#include "agent/agent.h"

#include <utility>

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

}  // namespace

void AgentOptions::Declare(const OptionTable& table) {
  mapping.Declare(table.Section("mapping"));
  navigation.Declare(table.Section("navigation"));
}

Agent::Agent(const AgentOptions& options, const RobotProfile& profile)
    : mapper_(options.mapping), navigator_(options.navigation, profile) {}

AgentOutput Agent::Step(const SensorFrame& frame, const std::optional<Directive>& directive) {
  if (directive) directive_ = *directive;
  const std::vector<NearbyRobot> neighbours = PredictNeighbours(directive_, frame.time_s);
  std::optional<Keyframe> keyframe = Map(frame, neighbours);
  const DriveCommand command =
      navigator_.Drive(frame, mapper_.local_from_body(), GoalInLocalFrame(directive_), neighbours);
  Report(frame, keyframe);
  return {.command = command, .status = status_, .keyframe = std::move(keyframe)};
}

std::optional<Pose2> Agent::map_from_body() const {
  if (!directive_.map_from_local) return std::nullopt;
  return *directive_.map_from_local * mapper_.local_from_body();
}

std::optional<Keyframe> Agent::Map(const SensorFrame& frame, std::span<const NearbyRobot> neighbours) {
  if (neighbours.empty()) return mapper_.Update(frame);
  const Pose2 expected = mapper_.local_from_body() * Integrate(frame.velocity, frame.time_s - status_.time_s);
  return mapper_.Update(WithoutRobots(frame, expected, neighbours));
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
  status_.goal_id = navigator_.report().id;
  status_.goal_state = navigator_.report().state;
  status_.goal_failure = navigator_.report().failure;
}

}  // namespace covey
