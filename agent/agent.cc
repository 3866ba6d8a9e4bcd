#include "agent/agent.h"

#include <utility>

namespace covey {

void AgentOptions::Declare(const OptionTable& table) { mapping.Declare(table.Section("mapping")); }

Agent::Agent(const AgentOptions& options, const RobotProfile& /*profile*/) : mapper_(options.mapping) {}

AgentOutput Agent::Step(const SensorFrame& frame, const std::optional<Directive>& directive) {
  if (directive) directive_ = *directive;
  const std::vector<NearbyRobot> neighbours = PredictNeighbours(directive_, frame.time_s);
  std::optional<Keyframe> keyframe = Map(frame, neighbours);
  Report(frame, keyframe);
  return {.status = status_, .keyframe = std::move(keyframe)};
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
}

}  // namespace covey
