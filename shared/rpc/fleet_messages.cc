#include "shared/rpc/fleet_messages.h"

#include <utility>

#include "shared/rpc/fields.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr EnumTable<GoalState, v1::GoalState, 3> kGoalStates{{{
    {GoalState::kDriving, v1::GOAL_STATE_DRIVING},
    {GoalState::kReached, v1::GOAL_STATE_REACHED},
    {GoalState::kFailed, v1::GOAL_STATE_FAILED},
}}};

constexpr EnumTable<GoalFailure, v1::GoalFailure, 4> kGoalFailures{{{
    {GoalFailure::kGoalInObstacle, v1::GOAL_FAILURE_GOAL_IN_OBSTACLE},
    {GoalFailure::kNoPath, v1::GOAL_FAILURE_NO_PATH},
    {GoalFailure::kBlockedByRobot, v1::GOAL_FAILURE_BLOCKED_BY_ROBOT},
    {GoalFailure::kNoProgress, v1::GOAL_FAILURE_NO_PROGRESS},
}}};

constexpr double kLeastCapability = 1e-3;  // The server divides by them.

void WriteCapabilities(const Capabilities& capabilities, v1::Capabilities& proto) {
  ToProto(capabilities.footprint.corners, *proto.mutable_footprint()->mutable_outline()->mutable_corners());
  proto.mutable_footprint()->set_disc_radius_m(capabilities.footprint.disc_radius_m);
  proto.set_max_speed_mps(capabilities.max_speed_mps);
  proto.set_max_turn_rate_rps(capabilities.max_turn_rate_rps);
  proto.set_lidar_range_m(capabilities.lidar_range_m);
  proto.set_lidar_fov(capabilities.lidar_fov);
  proto.set_lidar_yaw(capabilities.lidar_yaw);
}

Capabilities ReadCapabilities(const v1::Capabilities& proto, FieldReader& read) {
  Footprint footprint{.corners = read.Corners("outline", proto.footprint().outline(), kMaxBodyM),
                      .disc_radius_m = read.Number("disc_radius_m", proto.footprint().disc_radius_m(), 0, kMaxBodyM)};
  if (footprint.corners.empty() && footprint.disc_radius_m == 0) read.Refuse("footprint", "has no size");
  return {.footprint = std::move(footprint),
          .max_speed_mps = read.Number("max_speed_mps", proto.max_speed_mps(), kLeastCapability, kMaxSpeed),
          .max_turn_rate_rps = read.Number("max_turn_rate_rps", proto.max_turn_rate_rps(), kLeastCapability, kMaxSpeed),
          .lidar_range_m = read.Number("lidar_range_m", proto.lidar_range_m(), 0, kMaxRangeM),
          .lidar_fov = read.Number("lidar_fov", proto.lidar_fov(), 0, 4 * kPi),
          .lidar_yaw = read.Signed("lidar_yaw", proto.lidar_yaw(), kMaxAngle)};
}

void WriteGoal(const Goal& goal, v1::Goal& proto) {
  proto.set_id(goal.id);
  ToProto(goal.position, *proto.mutable_position());
  if (goal.yaw) proto.set_yaw(*goal.yaw);
  ToProto(goal.route, *proto.mutable_route());
}

Goal ReadGoal(const v1::Goal& proto, FieldReader& read) {
  Goal goal{.id = read.Counter("id", proto.id(), 1),
            .position = read.Point("position", proto.position()),
            .route = read.Points("route", proto.route(), kMaxRoutePoints, kMaxCoordinateM)};
  if (proto.has_yaw()) goal.yaw = read.Signed("yaw", proto.yaw(), kMaxAngle);
  return goal;
}

void WriteNeighbour(const Neighbour& neighbour, v1::Neighbour& proto) {
  proto.set_robot(neighbour.robot);
  ToProto(neighbour.map_from_body, *proto.mutable_map_from_body());
  ToProto(neighbour.velocity, *proto.mutable_velocity());
  proto.set_radius_m(neighbour.radius_m);
  proto.set_age_s(neighbour.age_s);
}

Neighbour ReadNeighbour(const v1::Neighbour& proto, FieldReader& read) {
  return {.robot = read.RobotName("robot", proto.robot()),
          .map_from_body = read.Pose("map_from_body", proto.map_from_body()),
          .velocity = read.Twist("velocity", proto.velocity()),
          .radius_m = read.Number("radius_m", proto.radius_m(), 0, 2 * kMaxBodyM),
          .age_s = read.Finite("age_s", proto.age_s())};
}

}  // namespace

v1::GoalState ToProto(GoalState state) { return kGoalStates.ToWire(state); }
GoalState FromProto(v1::GoalState state) { return kGoalStates.FromWire(state).value_or(GoalState::kNone); }

void ToProto(const Hello& hello, v1::Hello& proto) {
  proto.set_robot(hello.robot);
  proto.set_boot(hello.boot);
  WriteCapabilities(hello.capabilities, *proto.mutable_capabilities());
  if (hello.start) ToProto(*hello.start, *proto.mutable_start());
}

absl::StatusOr<Hello> FromProto(const v1::Hello& proto) {
  FieldReader read("hello");
  Hello hello{.robot = read.RobotName("robot", proto.robot()),
              .boot = read.Counter("boot", proto.boot(), 0),
              .capabilities = ReadCapabilities(proto.capabilities(), read)};
  if (proto.has_start()) hello.start = read.Pose("start", proto.start());
  return read.Finish(std::move(hello));
}

void ToProto(const RobotStatus& status, v1::RobotStatus& proto) {
  proto.set_time_s(status.time_s);
  ToProto(status.local_from_body, *proto.mutable_local_from_body());
  ToProto(status.velocity, *proto.mutable_velocity());
  proto.set_distance_m(status.distance_m);
  proto.set_last_keyframe(status.last_keyframe);
  proto.set_goal_id(status.goal_id);
  proto.set_goal_state(ToProto(status.goal_state));
  proto.set_goal_failure(kGoalFailures.ToWire(status.goal_failure));
}

absl::StatusOr<RobotStatus> FromProto(const v1::RobotStatus& proto) {
  FieldReader read("status");
  return read.Finish(
      RobotStatus{.time_s = read.Signed("time_s", proto.time_s(), kMaxTimeS),
                  .local_from_body = read.Pose("local_from_body", proto.local_from_body()),
                  .velocity = read.Twist("velocity", proto.velocity()),
                  .distance_m = read.Number("distance_m", proto.distance_m(), 0, kMaxSpeed * kMaxTimeS),
                  .last_keyframe = proto.last_keyframe(),
                  .goal_id = proto.goal_id(),
                  .goal_state = FromProto(proto.goal_state()),
                  .goal_failure = kGoalFailures.FromWire(proto.goal_failure()).value_or(GoalFailure::kNone)});
}

void ToProto(const Directive& directive, v1::Directive& proto) {
  proto.set_status_time_s(directive.status_time_s);
  proto.set_caught_up_time_s(directive.caught_up_time_s);
  if (directive.map_from_local) ToProto(*directive.map_from_local, *proto.mutable_map_from_local());
  if (directive.goal) WriteGoal(*directive.goal, *proto.mutable_goal());
  for (const Neighbour& neighbour : directive.neighbours) WriteNeighbour(neighbour, *proto.add_neighbours());
}

absl::StatusOr<Directive> FromProto(const v1::Directive& proto) {
  FieldReader read("directive");
  Directive directive{.status_time_s = read.Finite("status_time_s", proto.status_time_s()),
                      .caught_up_time_s = read.Finite("caught_up_time_s", proto.caught_up_time_s())};
  if (proto.has_map_from_local()) directive.map_from_local = read.Pose("map_from_local", proto.map_from_local());
  if (proto.has_goal()) directive.goal = ReadGoal(proto.goal(), read);
  if (read.AtMost("neighbours", proto.neighbours_size(), kMaxNeighbours)) {
    for (const v1::Neighbour& other : proto.neighbours()) directive.neighbours.push_back(ReadNeighbour(other, read));
  }
  return read.Finish(std::move(directive));
}

void ToProto(const ServerNews& news, v1::LinkResponse& proto) {
  for (const Receipt& receipt : news.receipts) {
    v1::Receipt& out = *proto.add_receipts();
    out.set_boot(receipt.boot);
    out.set_stored_sequence(receipt.stored_sequence);
    out.set_refusal(receipt.refusal);
  }
  if (news.directive) ToProto(*news.directive, *proto.mutable_directive());
}

absl::StatusOr<ServerNews> FromProto(const v1::LinkResponse& proto) {
  FieldReader read("receipt");
  ServerNews news;
  for (const v1::Receipt& receipt : proto.receipts()) {
    news.receipts.push_back({.boot = read.Counter("boot", receipt.boot(), 0),
                             .stored_sequence = read.Counter("stored_sequence", receipt.stored_sequence(), 0),
                             .refusal = receipt.refusal()});
  }
  if (proto.has_directive()) {
    COVEY_ASSIGN_OR_RETURN(news.directive, FromProto(proto.directive()));
  }
  return read.Finish(std::move(news));
}

}  // namespace covey
