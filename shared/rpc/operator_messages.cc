#include "shared/rpc/operator_messages.h"

#include <utility>

#include "shared/rpc/fields.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr EnumTable<Strategy, v1::Strategy, 3> kStrategies{{{
    {Strategy::kClassic, v1::STRATEGY_CLASSIC},
    {Strategy::kNearest, v1::STRATEGY_NEAREST},
    {Strategy::kLookahead, v1::STRATEGY_LOOKAHEAD},
}}};

constexpr EnumTable<MissionState, v1::MissionState, 7> kMissionStates{{{
    {MissionState::kQueued, v1::MISSION_STATE_QUEUED},
    {MissionState::kRunning, v1::MISSION_STATE_RUNNING},
    {MissionState::kComplete, v1::MISSION_STATE_COMPLETE},
    {MissionState::kTimeout, v1::MISSION_STATE_TIMEOUT},
    {MissionState::kFailed, v1::MISSION_STATE_FAILED},
    {MissionState::kCancelled, v1::MISSION_STATE_CANCELLED},
    {MissionState::kPaused, v1::MISSION_STATE_PAUSED},
}}};

void WriteDestination(const Destination& destination, v1::Destination& proto) {
  proto.set_robot(destination.robot);
  ToProto(destination.position, *proto.mutable_position());
  if (destination.yaw) proto.set_yaw(*destination.yaw);
  proto.set_chosen(destination.chosen);
  proto.set_arrived(destination.arrived);
  proto.set_place(destination.place);
}

template <typename TaskProto>
std::vector<Destination> ReadDestinations(const TaskProto& proto, FieldReader& read) {
  std::vector<Destination> destinations;
  if (!read.AtMost("destinations", proto.destinations_size(), kMaxRobotsNamed)) return destinations;
  for (const v1::Destination& place : proto.destinations()) {
    if (!place.has_position() && place.place().empty()) read.Refuse("position", "of a destination is absent");
    Destination& destination = destinations.emplace_back(Destination{
        .position = read.Point("position", place.position()), .chosen = place.chosen(), .arrived = place.arrived()});
    if (!place.robot().empty()) destination.robot = read.RobotName("robot", place.robot());
    if (!place.place().empty()) destination.place = read.RobotName("place", place.place());
    if (place.has_yaw()) destination.yaw = read.Signed("yaw", place.yaw(), kMaxAngle);
  }
  return destinations;
}

void ReadExploreTask(const v1::ExploreTask& proto, FieldReader& read, MissionSpec& spec) {
  spec.strategy = kStrategies.FromWire(proto.strategy());
  if (!spec.strategy && proto.strategy() != v1::STRATEGY_UNSPECIFIED) {
    read.Refuse("strategy", "is one that this version of covey does not know");
  }
  if (proto.has_coverage_m2()) spec.coverage_m2 = read.Finite("coverage_m2", proto.coverage_m2());
  if (proto.has_coverage_share()) spec.coverage_share = read.Number("coverage_share", proto.coverage_share(), 0, 1);
  spec.extend_only = proto.extend_only();
  if (!proto.save_as().empty()) spec.save_as = read.RobotName("save_as", proto.save_as());
}

std::vector<Polygon> ReadKeepOut(const v1::MissionSpec& proto, FieldReader& read) {
  std::vector<Polygon> zones;
  if (!read.AtMost("keep_out", proto.keep_out_size(), kMaxPolygons)) return zones;
  for (const v1::Polygon& zone : proto.keep_out()) zones.push_back(read.Corners("keep_out", zone, kMaxCoordinateM));
  return zones;
}

}  // namespace

void ToProto(const MissionSpec& spec, v1::MissionSpec& proto) {
  switch (spec.task) {
    case Task::kExplore:
      proto.mutable_explore()->set_strategy(spec.strategy ? kStrategies.ToWire(*spec.strategy)
                                                          : v1::STRATEGY_UNSPECIFIED);
      if (spec.coverage_m2) proto.mutable_explore()->set_coverage_m2(*spec.coverage_m2);
      if (spec.coverage_share) proto.mutable_explore()->set_coverage_share(*spec.coverage_share);
      proto.mutable_explore()->set_extend_only(spec.extend_only);
      proto.mutable_explore()->set_save_as(spec.save_as);
      break;
    case Task::kGoto: {
      v1::GotoTask& task = *proto.mutable_go_to();
      for (const Destination& destination : spec.destinations) WriteDestination(destination, *task.add_destinations());
      break;
    }
    case Task::kPatrol: {
      v1::PatrolTask& task = *proto.mutable_patrol();
      for (const Destination& destination : spec.destinations) WriteDestination(destination, *task.add_destinations());
      task.set_laps(spec.patrol.laps);
      task.set_visits(spec.patrol.visits);
      break;
    }
    case Task::kFollowWall:
      ToProto(spec.wall, *proto.mutable_follow_wall());
      break;
  }
  if (!spec.boundary.empty()) ToProto(spec.boundary, *proto.mutable_boundary()->mutable_corners());
  if (spec.time_limit_s) proto.set_time_limit_s(*spec.time_limit_s);
  for (const std::string& robot : spec.robots) proto.add_robots(robot);
  for (const Polygon& zone : spec.keep_out) ToProto(zone, *proto.add_keep_out()->mutable_corners());
  proto.set_return_home(spec.return_home);
}

absl::StatusOr<MissionSpec> FromProto(const v1::MissionSpec& proto) {
  FieldReader read("mission");
  MissionSpec spec{.boundary = read.Corners("boundary", proto.boundary(), kMaxCoordinateM),
                   .robots = read.RobotNames("robots", proto.robots()),
                   .keep_out = ReadKeepOut(proto, read),
                   .return_home = proto.return_home()};
  if (proto.has_explore()) {
    ReadExploreTask(proto.explore(), read, spec);
  } else if (proto.has_go_to()) {
    spec.task = Task::kGoto;
    spec.destinations = ReadDestinations(proto.go_to(), read);
  } else if (proto.has_patrol()) {
    spec.task = Task::kPatrol;
    spec.destinations = ReadDestinations(proto.patrol(), read);
    spec.patrol = {proto.patrol().laps(), static_cast<int>(read.Number("visits", proto.patrol().visits(), 0, 2e9))};
  } else if (proto.has_follow_wall()) {
    spec.task = Task::kFollowWall;
    COVEY_ASSIGN_OR_RETURN(spec.wall, FromProto(proto.follow_wall()));
  } else {
    read.Refuse("task", "is absent, or is one that this version of covey does not know");
  }
  if (proto.has_time_limit_s()) spec.time_limit_s = read.Number("time_limit_s", proto.time_limit_s(), 0, kMaxTimeS);
  return read.Finish(std::move(spec));
}

void ToProto(const Mission& mission, v1::Mission& proto) {
  proto.set_id(mission.id);
  ToProto(mission.spec, *proto.mutable_spec());
  proto.set_state(kMissionStates.ToWire(mission.state));
  proto.set_reason(mission.reason);
  proto.set_elapsed_s(mission.elapsed_s);
  proto.set_explored_m2(mission.explored_m2);
  proto.set_frontiers(mission.frontiers);
  for (const UnreachedPlace& place : mission.unreached) {
    v1::UnreachedPlace& out = *proto.add_unreached();
    out.set_map_id(place.map);
    ToProto(place.position, *out.mutable_position());
    out.set_reason(place.reason);
    out.set_robot(place.robot);
    out.set_failure(ToProto(place.failure));
  }
}

absl::StatusOr<Mission> FromProto(const v1::Mission& proto) {
  FieldReader read("mission");
  const std::optional<MissionState> state = kMissionStates.FromWire(proto.state());
  if (!state) read.Refuse("state", "is one that this version of covey does not know");
  Mission mission{.id = static_cast<MissionId>(read.Counter("id", proto.id(), 1)),
                  .state = state.value_or(MissionState::kFailed),
                  .reason = proto.reason(),
                  .elapsed_s = read.Finite("elapsed_s", proto.elapsed_s()),
                  .explored_m2 = read.Finite("explored_m2", proto.explored_m2()),
                  .frontiers = proto.frontiers()};
  COVEY_ASSIGN_OR_RETURN(mission.spec, FromProto(proto.spec()));
  for (const v1::UnreachedPlace& place : proto.unreached()) {
    mission.unreached.push_back({.map = place.map_id(),
                                 .position = read.Point("position", place.position()),
                                 .reason = place.reason(),
                                 .robot = place.robot().empty() ? "" : read.RobotName("robot", place.robot()),
                                 .failure = FromProto(place.failure())});
  }
  return read.Finish(std::move(mission));
}

void ToProto(const Event& event, v1::Event& proto) {
  proto.set_time_s(event.time_s);
  proto.set_mission_id(event.mission);
  proto.set_robot(event.robot);
  proto.set_kind(event.kind);
  proto.set_message(event.message);
}

void ToProto(const RobotInfo& robot, v1::RobotInfo& proto) {
  proto.set_name(robot.name);
  proto.set_connected(robot.connected);
  proto.set_map_id(robot.map);
  ToProto(robot.map_from_body, *proto.mutable_map_from_body());
  proto.set_goal_state(ToProto(robot.goal_state));
  if (robot.goal) ToProto(*robot.goal, *proto.mutable_goal());
  proto.set_distance_m(robot.distance_m);
  proto.set_keyframes(robot.keyframes);
  proto.set_uplink_bytes(robot.uplink_bytes);
  proto.set_goal_failure(ToProto(robot.goal_failure));
  proto.set_halt(ToProto(robot.halt));
  ToProto(robot.orders, *proto.mutable_orders());
  proto.set_confirmed_revision(robot.confirmed_revision);
  proto.set_orders_refusal(robot.orders_refusal);
  proto.set_clouds_dropped(robot.clouds_dropped);
  if (robot.battery) proto.set_battery(*robot.battery);
  proto.set_saved_map(robot.saved_map);
  proto.set_unsure(robot.unsure);
  proto.set_by_hand(robot.by_hand);
  proto.set_version(robot.version);
  proto.set_set_aside(robot.set_aside);
}

absl::StatusOr<RobotInfo> FromProto(const v1::RobotInfo& proto) {
  FieldReader read("robot");
  RobotInfo robot{.name = read.RobotName("name", proto.name()),
                  .connected = proto.connected(),
                  .map = proto.map_id(),
                  .map_from_body = read.Pose("map_from_body", proto.map_from_body()),
                  .goal_state = FromProto(proto.goal_state()),
                  .distance_m = read.Finite("distance_m", proto.distance_m()),
                  .keyframes = proto.keyframes(),
                  .uplink_bytes = proto.uplink_bytes(),
                  .goal_failure = FromProto(proto.goal_failure()),
                  .halt = FromProto(proto.halt()),
                  .confirmed_revision = proto.confirmed_revision(),
                  .orders_refusal = proto.orders_refusal(),
                  .clouds_dropped = proto.clouds_dropped(),
                  .saved_map = proto.saved_map(),
                  .unsure = proto.unsure(),
                  .by_hand = proto.by_hand(),
                  .version = proto.version(),
                  .set_aside = proto.set_aside()};
  COVEY_ASSIGN_OR_RETURN(robot.orders, FromProto(proto.orders()));
  if (proto.has_goal()) robot.goal = read.Point("goal", proto.goal());
  if (proto.has_battery()) robot.battery = read.Number("battery", proto.battery(), 0, 1);
  return read.Finish(std::move(robot));
}

}  // namespace covey
