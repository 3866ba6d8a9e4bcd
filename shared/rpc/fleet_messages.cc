#include "shared/rpc/fleet_messages.h"

#include <utility>

#include "shared/rpc/fields.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr EnumTable<GoalState, v1::GoalState, 3> kGoalStates{{{
    {GoalState::kDriving, v1::GOAL_STATE_DRIVING},
    {GoalState::kReached, v1::GOAL_STATE_REACHED},
    {GoalState::kFailed, v1::GOAL_STATE_FAILED},
}}};

constexpr EnumTable<GoalFailure, v1::GoalFailure, 5> kGoalFailures{{{
    {GoalFailure::kGoalInObstacle, v1::GOAL_FAILURE_GOAL_IN_OBSTACLE},
    {GoalFailure::kNoPath, v1::GOAL_FAILURE_NO_PATH},
    {GoalFailure::kBlockedByRobot, v1::GOAL_FAILURE_BLOCKED_BY_ROBOT},
    {GoalFailure::kNoProgress, v1::GOAL_FAILURE_NO_PROGRESS},
    {GoalFailure::kSensorSilent, v1::GOAL_FAILURE_SENSOR_SILENT},
}}};

constexpr EnumTable<Halt, v1::Halt, 5> kHalts{{{
    {Halt::kOperator, v1::HALT_OPERATOR},
    {Halt::kEmergencyStop, v1::HALT_EMERGENCY_STOP},
    {Halt::kSensorSilent, v1::HALT_SENSOR_SILENT},
    {Halt::kBumper, v1::HALT_BUMPER},
    {Halt::kCliff, v1::HALT_CLIFF},
}}};

constexpr EnumTable<Side, v1::Side, 3> kSides{{{
    {Side::kLeft, v1::SIDE_LEFT},
    {Side::kRight, v1::SIDE_RIGHT},
    {Side::kRight, v1::SIDE_UNSPECIFIED},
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
  proto.set_height_m(capabilities.height_m);
  proto.set_min_turn_radius_m(capabilities.min_turn_radius_m);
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
          .lidar_yaw = read.Signed("lidar_yaw", proto.lidar_yaw(), kMaxAngle),
          .height_m = read.Number("height_m", proto.height_m(), 0, kMaxBodyM),
          .min_turn_radius_m = read.Number("min_turn_radius_m", proto.min_turn_radius_m(), 0, kMaxCoordinateM)};
}

void WriteGoal(const Goal& goal, v1::Goal& proto) {
  proto.set_id(goal.id);
  ToProto(goal.position, *proto.mutable_position());
  if (goal.yaw) proto.set_yaw(*goal.yaw);
  ToProto(goal.route, *proto.mutable_route());
  proto.set_is_errand(goal.is_errand);
}

Goal ReadGoal(const v1::Goal& proto, FieldReader& read) {
  Goal goal{.id = read.Counter("id", proto.id(), 1),
            .position = read.Point("position", proto.position()),
            .route = read.Points("route", proto.route(), kMaxRoutePoints, kMaxCoordinateM),
            .is_errand = proto.is_errand()};
  if (proto.has_yaw()) goal.yaw = read.Signed("yaw", proto.yaw(), kMaxAngle);
  return goal;
}

void WriteContingency(const Contingency& contingency, v1::Contingency& proto) {
  proto.set_go_on_s(contingency.go_on_s);
  if (!contingency.boundary.empty()) ToProto(contingency.boundary, *proto.mutable_boundary()->mutable_corners());
  if (contingency.range_m) proto.set_range_m(*contingency.range_m);
}

Contingency ReadContingency(const v1::Contingency& proto, FieldReader& read) {
  Contingency contingency{.go_on_s = read.Number("go_on_s", proto.go_on_s(), 0, kMaxTimeS),
                          .boundary = read.Corners("boundary", proto.boundary(), kMaxCoordinateM)};
  if (proto.has_range_m()) contingency.range_m = read.Number("range_m", proto.range_m(), 0, kMaxCoordinateM);
  return contingency;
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

void WriteLocalization(const Localization& localization, v1::Localization& proto) {
  proto.set_map_id(localization.map);
  proto.set_version(localization.version);
  proto.set_sure(localization.sure);
  if (localization.map_from_local) ToProto(*localization.map_from_local, *proto.mutable_map_from_local());
}

Localization ReadLocalization(const v1::Localization& proto, FieldReader& read) {
  Localization localization{.map = proto.map_id(), .version = proto.version(), .sure = proto.sure()};
  if (proto.has_map_from_local()) localization.map_from_local = read.Pose("map_from_local", proto.map_from_local());
  return localization;
}

}  // namespace

v1::GoalState ToProto(GoalState state) { return kGoalStates.ToWire(state); }
GoalState FromProto(v1::GoalState state) { return kGoalStates.FromWire(state).value_or(GoalState::kNone); }

v1::GoalFailure ToProto(GoalFailure failure) { return kGoalFailures.ToWire(failure); }
GoalFailure FromProto(v1::GoalFailure failure) { return kGoalFailures.FromWire(failure).value_or(GoalFailure::kNone); }

v1::Halt ToProto(Halt halt) { return kHalts.ToWire(halt); }
Halt FromProto(v1::Halt halt) { return kHalts.FromWire(halt).value_or(Halt::kNone); }

void ToProto(const WallTask& task, v1::WallTask& proto) {
  proto.set_side(kSides.ToWire(task.side));
  proto.set_distance_m(task.distance_m);
  proto.set_seed(task.seed);
}

absl::StatusOr<WallTask> FromProto(const v1::WallTask& proto) {
  FieldReader read("follow_wall");
  const std::optional<Side> side = kSides.FromWire(proto.side());
  if (!side) read.Refuse("side", "is one that this version of covey does not know");
  WallTask task{.side = side.value_or(Side::kRight), .seed = proto.seed()};
  if (proto.has_distance_m()) {
    task.distance_m = read.Number("distance_m", proto.distance_m(), kMinWallDistanceM, kMaxWallDistanceM);
  }
  return read.Finish(task);
}

void ToProto(const Orders& orders, v1::Orders& proto) {
  proto.set_revision(orders.revision);
  proto.set_stopped(orders.stopped);
  for (const std::string& setting : orders.settings) proto.add_settings(setting);
  proto.set_clear_octree(orders.clear_octree);
  proto.set_send_octree(orders.send_octree);
}

absl::StatusOr<Orders> FromProto(const v1::Orders& proto) {
  FieldReader read("orders");
  return read.Finish(Orders{.revision = read.Counter("revision", proto.revision(), 0),
                            .stopped = proto.stopped(),
                            .settings = read.Settings("settings", proto.settings()),
                            .clear_octree = read.Counter("clear_octree", proto.clear_octree(), 0),
                            .send_octree = read.Counter("send_octree", proto.send_octree(), 0)});
}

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
  proto.set_goal_failure(ToProto(status.goal_failure));
  proto.set_halt(ToProto(status.halt));
  proto.set_orders_revision(status.orders_revision);
  proto.set_orders_refusal(status.orders_refusal);
  proto.set_clouds_dropped(status.clouds_dropped);
  if (status.battery) proto.set_battery(*status.battery);
  if (status.localization.map != 0) WriteLocalization(status.localization, *proto.mutable_localization());
  proto.set_cut_off_s(status.cut_off_s);
}

absl::StatusOr<RobotStatus> FromProto(const v1::RobotStatus& proto) {
  FieldReader read("status");
  std::optional<double> battery;
  if (proto.has_battery()) battery = read.Number("battery", proto.battery(), 0, 1);
  return read.Finish(
      RobotStatus{.time_s = read.Signed("time_s", proto.time_s(), kMaxTimeS),
                  .local_from_body = read.Pose("local_from_body", proto.local_from_body()),
                  .velocity = read.Twist("velocity", proto.velocity()),
                  .distance_m = read.Number("distance_m", proto.distance_m(), 0, kMaxSpeed * kMaxTimeS),
                  .last_keyframe = proto.last_keyframe(),
                  .goal_id = proto.goal_id(),
                  .goal_state = FromProto(proto.goal_state()),
                  .goal_failure = FromProto(proto.goal_failure()),
                  .halt = FromProto(proto.halt()),
                  .orders_revision = read.Counter("orders_revision", proto.orders_revision(), 0),
                  .orders_refusal = read.Text("orders_refusal", proto.orders_refusal(), kMaxRefusalLength),
                  .clouds_dropped = proto.clouds_dropped(),
                  .battery = battery,
                  .localization = ReadLocalization(proto.localization(), read),
                  .cut_off_s = read.Number("cut_off_s", proto.cut_off_s(), 0, kMaxTimeS)});
}

void ToProto(const Directive& directive, v1::Directive& proto) {
  proto.set_status_time_s(directive.status_time_s);
  proto.set_caught_up_time_s(directive.caught_up_time_s);
  if (directive.map_from_local) ToProto(*directive.map_from_local, *proto.mutable_map_from_local());
  if (directive.goal) WriteGoal(*directive.goal, *proto.mutable_goal());
  for (const Neighbour& neighbour : directive.neighbours) WriteNeighbour(neighbour, *proto.add_neighbours());
  if (directive.follow_wall) ToProto(*directive.follow_wall, *proto.mutable_follow_wall());
  if (directive.orders.revision != 0) ToProto(directive.orders, *proto.mutable_orders());
  if (directive.contingency) WriteContingency(*directive.contingency, *proto.mutable_contingency());
  if (!directive.teleop) return;
  ToProto(directive.teleop->velocity, *proto.mutable_teleop()->mutable_velocity());
  proto.mutable_teleop()->set_given_s(directive.teleop->given_s);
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
  if (proto.has_follow_wall()) {
    COVEY_ASSIGN_OR_RETURN(directive.follow_wall, FromProto(proto.follow_wall()));
  }
  if (proto.has_teleop()) {
    directive.teleop = {read.Twist("velocity", proto.teleop().velocity()),
                        read.Finite("given_s", proto.teleop().given_s())};
  }
  if (proto.has_contingency()) directive.contingency = ReadContingency(proto.contingency(), read);
  COVEY_ASSIGN_OR_RETURN(directive.orders, FromProto(proto.orders()));
  return read.Finish(std::move(directive));
}

void ToProto(const MapNews& news, v1::MapNews& proto) {
  if (news.map) ToProto(*news.map, *proto.mutable_map());
  proto.set_digest(news.digest);
}

absl::StatusOr<MapNews> FromProto(const v1::MapNews& proto) {
  if (!proto.has_map()) return MapNews{};
  COVEY_ASSIGN_OR_RETURN(LibraryMap map, FromProto(proto.map()));
  return MapNews{std::make_shared<const LibraryMap>(std::move(map)), proto.digest()};
}

void ToProto(const ServerNews& news, v1::LinkResponse& proto) {
  if (news.map) ToProto(*news.map, *proto.mutable_map_news());
  for (const Receipt& receipt : news.receipts) {
    v1::Receipt& out = *proto.add_receipts();
    out.set_boot(receipt.boot);
    out.set_stored_sequence(receipt.stored_sequence);
    out.set_refusal(receipt.refusal);
  }
  if (news.directive) ToProto(*news.directive, *proto.mutable_directive());
  proto.set_errand_reply(news.errand_reply);
  if (news.live_map) ToProto(*news.live_map, *proto.mutable_live_map());
}

absl::StatusOr<ErrandRequest> FromProto(const v1::Errand& proto) {
  FieldReader read("errand");
  return read.Finish(ErrandRequest{read.Pose("map_from_body", proto.map_from_body(), kMaxCoordinateM)});
}

absl::StatusOr<ServerNews> FromProto(const v1::LinkResponse& proto) {
  FieldReader read("receipt");
  ServerNews news{.errand_reply = proto.errand_reply().substr(0, kMaxRefusalLength)};
  for (const v1::Receipt& receipt : proto.receipts()) {
    news.receipts.push_back({.boot = read.Counter("boot", receipt.boot(), 0),
                             .stored_sequence = read.Counter("stored_sequence", receipt.stored_sequence(), 0),
                             .refusal = receipt.refusal()});
  }
  if (proto.has_directive()) {
    COVEY_ASSIGN_OR_RETURN(news.directive, FromProto(proto.directive()));
  }
  if (proto.has_map_news()) {
    COVEY_ASSIGN_OR_RETURN(news.map, FromProto(proto.map_news()));
  }
  if (proto.has_live_map()) {
    // One that is too large to show is no reason to break the link.
    absl::StatusOr<OccupancyGrid> map = FromProto(proto.live_map());
    if (map.ok()) news.live_map = std::make_shared<const OccupancyGrid>(*std::move(map));
  }
  return read.Finish(std::move(news));
}

}  // namespace covey
