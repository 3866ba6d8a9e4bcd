#include "server/fleet/roster.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>

#include "server/fleet/clock_reading.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// A clock that leaps further than this ahead of the fleet's is broken, and must not run a mission out of time.
constexpr double kMaxClockLeapS = 600;
// Sound clocks are heard up to 2 s apart, and one late status is no reason to move a clock.
constexpr double kMaxClockLagS = 3;
constexpr double kLagPatienceS = 2;
constexpr double kNotableClockShiftS = 1;
constexpr double kKeyframePatienceS = 60;
constexpr double kMaxDistanceM = 1e6;
constexpr double kMaxRadiusM = 10;
constexpr double kMaxCapability = 1e3;  // Of a speed, a range or an angle.

constexpr double kByHandS = 2;  // After an operator's last command.

bool HoldsBase(const Member& member, const Mapper& mapper) {
  return mapper.base() && member.status && member.status->localization.map == mapper.base()->about.id &&
         member.status->localization.version == mapper.base()->about.version;
}

bool IsUnsure(const Member& member, const Mapper& mapper) {
  return mapper.base() && !(HoldsBase(member, mapper) && member.status->localization.sure);
}

// In a saved map the robot has the last word on where it is.
std::optional<Placement> PlacementOf(const Member& member, const Mapper& mapper) {
  std::optional<Placement> placement = mapper.Locate(member.track);
  if (!mapper.base() || !placement) return placement;
  if (IsUnsure(member, mapper) || placement->map != mapper.base()->about.id) return std::nullopt;
  placement->map_from_local = member.status->localization.map_from_local.value_or(placement->map_from_local);
  return placement;
}

bool IsWithin(double value, double limit) { return value >= 0 && value <= limit; }
bool IsPlausible(const Pose2& pose) { return pose.IsFinite() && pose.position().norm() <= kMaxDistanceM; }

absl::Status Validate(const Hello& hello) {
  const Capabilities& can = hello.capabilities;
  if (hello.robot.empty()) return absl::InvalidArgumentError("a robot needs a name");
  if (hello.start && !IsPlausible(*hello.start)) {
    return absl::InvalidArgumentError("the start must be finite and within 1,000 km of the origin");
  }
  const auto is_near = [](const Point2& corner) { return IsWithin(corner.norm(), kMaxRadiusM); };
  if (!IsWithin(can.footprint.disc_radius_m, kMaxRadiusM) || !std::ranges::all_of(can.footprint.corners, is_near)) {
    return absl::InvalidArgumentError("the footprint must lie within 10 m of the body's origin");
  }
  for (const double value : {can.max_speed_mps, can.max_turn_rate_rps, can.lidar_range_m, can.lidar_fov,
                             std::abs(can.lidar_yaw), can.height_m, can.min_turn_radius_m}) {
    if (!IsWithin(value, kMaxCapability)) {
      return absl::InvalidArgumentError(
          "speeds, height, turning radius, lidar range and field of view must be from 0 to 1,000");
    }
  }
  return absl::OkStatus();
}

absl::Status Validate(const RobotStatus& status) {
  const Twist2& velocity = status.velocity;
  if (!std::isfinite(status.time_s + status.distance_m + velocity.vx + velocity.vy + velocity.wz)) {
    return absl::InvalidArgumentError("a status's time, distance and velocity must be finite");
  }
  if (!IsWithin(status.battery.value_or(0), 1))
    return absl::InvalidArgumentError("a status's battery must be from 0 to 1");
  if (!IsPlausible(status.local_from_body)) {
    return absl::InvalidArgumentError("a status's pose must be finite and within 1,000 km of the start");
  }
  return absl::OkStatus();
}

}  // namespace

void RosterOptions::Declare(const OptionTable& table) {
  table.Add("silent_after_s", silent_after_s, 1, 3600, "A robot that says nothing for this long loses its goal.");
  table.Add("battery_reserve", battery_reserve, 0, 1,
            "A robot turns back so as to get home with this share of its charge.");
  table.Add("battery_charged", battery_charged, 0, 1, "A robot that went home to charge works again at this share.");
  table.Add("go_on_alone_s", go_on_alone_s, 0, 3600,
            "A robot that is cut off explores, or follows its wall, for this long and then turns back. With 0 it "
            "stands at its goal.");
}

GoalState Member::goal_state() const {
  if (!goal) return GoalState::kNone;
  return status && status->goal_id == goal->id ? status->goal_state : GoalState::kDriving;
}

Traveller TravellerOf(const Member& member) {
  constexpr double kStandingMps = 0.05;
  const Twist2& velocity = member.status->velocity;
  return {.name = member.hello.robot,
          .capabilities = member.hello.capabilities,
          .map_from_body = member.map_from_body(),
          .standing = std::hypot(velocity.vx, velocity.vy) < kStandingMps};
}

const char* DescribeHalt(Halt halt) {
  switch (halt) {
    case Halt::kOperator:
      return "an operator has stopped it";
    case Halt::kEmergencyStop:
      return "its emergency stop is pressed";
    case Halt::kSensorSilent:
      return "a sensor has fallen silent";
    case Halt::kBumper:
      return "its bumper is pressed";
    case Halt::kCliff:
      return "a cliff sensor finds no floor";
    case Halt::kNone:
      break;
  }
  return "it is free to move again";
}

absl::Status Roster::Connect(const Hello& hello, Mapper& mapper, std::span<const Hello> earlier_boots) {
  COVEY_RETURN_IF_ERROR(Validate(hello));
  Member& member = members_[hello.robot];
  if (member.connected) {
    return absl::AlreadyExistsError(
        absl::StrCat("a robot named \"", hello.robot, "\" is connected already; give each robot a name of its own"));
  }
  if (member.hello.boot != hello.boot) member = {.last_goal_id = member.last_goal_id};
  member.hello = hello;
  // A trajectory is in the order of its tracks.
  for (const Hello& boot : earlier_boots) AddTrack(boot, mapper);
  member.track = AddTrack(hello, mapper);
  member.keyframes_s = now_s_;
  member.connected = true;
  // A robot that was away has moved, so only its next status ends its silence.
  if (!member.status) member.heard_s = now_s_;
  events_.push_back({.robot = hello.robot, .kind = "robot_connected", .message = "connected"});
  return absl::OkStatus();
}

TrackId Roster::AddTrack(const Hello& hello, Mapper& mapper) {
  const TrackId track = mapper.AddTrack(hello);
  if (hello.start) tracks_with_start_.insert(track);
  return track;
}

void Roster::NoteRefusal(const std::string& robot, TrackId track, const std::string& why, const Mapper& mapper) {
  Member& member = members_.at(robot);
  const bool present = track == member.track;
  if (present) {
    member.stuck_at = mapper.LastSequence(track);
    member.goal.reset();
  }
  events_.push_back({.robot = robot,
                     .kind = "keyframe_refused",
                     .message = absl::StrCat(present ? "gets no goals, since its keyframes are refused: "
                                                     : "the keyframes of an earlier boot are refused: ",
                                             why)});
}

void Roster::Disconnect(const std::string& robot) {
  const auto found = members_.find(robot);
  if (found == members_.end() || !found->second.connected) return;
  found->second.connected = false;
  found->second.goal.reset();
  found->second.teleop.reset();
  events_.push_back({.robot = robot, .kind = "robot_disconnected", .message = "disconnected"});
}

absl::Status Roster::Receive(const std::string& robot, const RobotStatus& status) {
  const auto found = members_.find(robot);
  if (found == members_.end() || !found->second.connected) {
    return absl::FailedPreconditionError(absl::StrCat("robot \"", robot, "\" is not connected"));
  }
  COVEY_RETURN_IF_ERROR(Validate(status));
  Member& member = found->second;
  const double offset_before_s = member.clock_offset_s;
  FollowClock(member, status.time_s);
  if (!member.status || std::abs(member.clock_offset_s - offset_before_s) >= kNotableClockShiftS) {
    const ClockReading reading{member.hello.boot, status.time_s, status.time_s + member.clock_offset_s};
    events_.push_back({.robot = robot, .kind = kClockKind, .message = FormatClockReading(reading)});
  }
  // Time spent out of touch is not time spent owing keyframes.
  if (now_s_ - member.heard_s > options_.silent_after_s) member.keyframes_s = now_s_;
  if (status.halt != member.halt()) {
    const char* kind = status.halt == Halt::kNone ? "robot_resumed" : "robot_halted";
    events_.push_back({.robot = robot, .kind = kind, .message = DescribeHalt(status.halt)});
  }
  const bool alone = member.status && status.cut_off_s > member.status->cut_off_s;
  if (alone && !member.alone) {
    events_.push_back(
        {.robot = robot, .kind = "robot_was_cut_off", .message = "went on by itself while it had no link"});
    member.goal.reset();
  }
  member.alone = alone;
  member.status = status;
  if (status.battery) member.battery.Note(*status.battery, status.distance_m, now_s_);
  if (member.goal_state() == GoalState::kFailed) member.failure = status.goal_failure;
  member.heard_s = now_s_;
  member.silent = false;
  return absl::OkStatus();
}

void Roster::FollowClock(Member& member, double robot_time_s) {
  const double time_s = robot_time_s + member.clock_offset_s;
  if (time_s >= now_s_ - kMaxClockLagS) {
    member.lagging_since_s.reset();
  } else if (!member.lagging_since_s) {
    member.lagging_since_s = robot_time_s;
  }
  const bool stays_behind = robot_time_s - member.lagging_since_s.value_or(robot_time_s) >= kLagPatienceS;
  if (member.status && robot_time_s >= member.status->time_s && time_s <= now_s_ + kMaxClockLeapS && !stays_behind) {
    now_s_ = std::max(now_s_, time_s);
  } else {
    member.clock_offset_s = now_s_ - robot_time_s;
    member.lagging_since_s.reset();
  }
}

void Roster::FollowKeyframes(Member& member, uint64_t arrived, std::vector<Event>& events) const {
  const bool due = member.connected && !member.silent && member.status && member.status->last_keyframe > arrived;
  if (!due || arrived > member.keyframes) member.keyframes_s = now_s_;
  member.keyframes = arrived;
  if (member.stuck_at && arrived > *member.stuck_at) member.stuck_at.reset();
  if (member.stuck_at || now_s_ - member.keyframes_s <= kKeyframePatienceS) return;
  member.stuck_at = arrived;
  member.goal.reset();
  events.push_back(
      {.robot = member.hello.robot,
       .kind = "keyframe_overdue",
       .message = absl::StrFormat("gets no goals until keyframe %d arrives; see its agent's log", arrived + 1)});
}

void Roster::FollowLocalization(Member& member, const Mapper& mapper, std::vector<Event>& events) {
  const bool unsure = member.status && IsUnsure(member, mapper);
  if (unsure == member.unsure) return;
  member.unsure = unsure;
  member.goal.reset();
  if (!mapper.base()) return;
  events.push_back(
      {.robot = member.hello.robot,
       .kind = unsure ? "robot_unsure" : "robot_localized",
       .message = (unsure ? "is unsure where it is in " : "has found itself in ") + mapper.base()->about.ToString()});
}

absl::Status Roster::Drive(const std::string& robot, const Twist2& velocity) {
  const auto found = members_.find(robot);
  if (found == members_.end())
    return absl::NotFoundError("there is no robot " + robot + "; `covey robot list` shows them");
  Member& member = found->second;
  if (!member.connected || !member.status || member.silent) {
    return absl::FailedPreconditionError(robot + " is not connected, or its driver is sending no frames");
  }
  if (!member.teleop)
    events_.push_back({.robot = robot, .kind = "robot_by_hand", .message = "is driven by an operator"});
  member.teleop = {velocity, member.status->time_s};
  member.goal.reset();
  return absl::OkStatus();
}

void Roster::Update(const Mapper& mapper, std::vector<Event>& events) {
  events.insert(events.end(), events_.begin(), events_.end());
  events_.clear();
  for (auto& [name, member] : members_) {
    member.placement = PlacementOf(member, mapper);
    FollowLocalization(member, mapper, events);
    if (member.teleop && member.status->time_s - member.teleop->given_s > kByHandS) member.teleop.reset();
    member.enlisted = IsEnlisted(name);
    FollowKeyframes(member, mapper.LastSequence(member.track), events);
    if (member.silent || now_s_ - member.heard_s <= options_.silent_after_s) continue;
    member.silent = true;
    member.goal.reset();
    if (member.connected) {
      const std::string message = absl::StrFormat("has said nothing for %g s", options_.silent_after_s);
      events.push_back({.robot = name, .kind = "robot_silent", .message = message});
    }
  }
}

void Roster::Assign(const std::string& robot, AnchoredGoal goal) {
  Member& member = members_.at(robot);
  // The robot may still speak of a goal from before the server restarted.
  goal.id = member.last_goal_id = std::max(member.last_goal_id, member.status->goal_id) + 1;
  member.goal = std::move(goal);
  member.failure = GoalFailure::kNone;
}

void Roster::Mend(const std::string& robot, AnchoredGoal goal) {
  std::optional<AnchoredGoal>& held = members_.at(robot).goal;
  if (held && held->id == goal.id) held = std::move(goal);
}

void Roster::FollowWall(const std::string& robot, const std::optional<WallTask>& task) {
  Member& member = members_.at(robot);
  member.wall = task;
  if (task) member.failure = GoalFailure::kNone;
}

void Roster::SetLeave(const std::string& robot, Leave leave) {
  Member& member = members_.at(robot);
  if ((member.leave == Leave::kNone) != (leave == Leave::kNone)) {
    member.goal.reset();
    member.wall.reset();
  }
  member.leave = leave;
}

void Roster::GiveUp(const std::string& robot, GoalFailure failure) {
  Recall(robot);
  members_.at(robot).failure = failure;
}

void Roster::Recall(const std::string& robot) { members_.at(robot).goal.reset(); }

void Roster::RecallAll() {
  for (auto& [name, member] : members_) member.goal.reset();
}

void Roster::Enlist(std::vector<std::string> robots) {
  enlisted_ = std::move(robots);
  for (auto& [name, member] : members_) {
    member.enlisted = IsEnlisted(name);
    member.wall.reset();
    member.leave = Leave::kNone;
  }
}

bool Roster::IsEnlisted(const std::string& robot) const {
  return enlisted_.empty() || std::ranges::count(enlisted_, robot) > 0;
}

std::set<MapId> Roster::MapsWithRobots() const {
  std::set<MapId> maps;
  for (const auto& [name, member] : members_) {
    if (member.available()) maps.insert(member.placement->map);
  }
  return maps;
}

std::optional<MapId> Roster::SiteMap(const Mapper& mapper) const {
  if (mapper.base()) return mapper.base()->about.id;
  const std::vector<MapId> maps = mapper.MapIds();
  for (const TrackId track : tracks_with_start_) {
    const std::optional<Placement> placement = mapper.Locate(track);
    if (placement && std::ranges::count(maps, placement->map) > 0) return placement->map;
  }
  const bool awaited = std::ranges::any_of(members_, [](const auto& entry) {
    return entry.second.connected && entry.second.hello.start && !entry.second.stuck_at;
  });
  if (awaited || maps.empty()) return std::nullopt;
  return maps.front();
}

std::vector<RobotInfo> Roster::Describe(const Mapper& mapper) const {
  std::vector<RobotInfo> robots;
  for (const auto& [name, member] : members_) {
    const RobotStatus status = member.status.value_or(RobotStatus{});
    RobotInfo robot{.name = name,
                    .connected = member.connected,
                    .goal_state = member.wall ? GoalState::kDriving : member.goal_state(),
                    .distance_m = status.distance_m,
                    .keyframes = mapper.LastSequence(member.track),
                    .goal_failure = member.failure,
                    .halt = status.halt,
                    .clouds_dropped = status.clouds_dropped,
                    .battery = status.battery};
    if (HoldsBase(member, mapper)) robot.saved_map = mapper.base()->about.ToString();
    robot.unsure = IsUnsure(member, mapper);
    robot.by_hand = member.teleop.has_value();
    if (const std::optional<Placement> placement = PlacementOf(member, mapper)) {
      robot.map = placement->map;
      robot.map_from_body = placement->map_from_local * status.local_from_body;
    }
    if (member.goal) robot.goal = mapper.frames().Resolve(member.goal->route.back());
    robots.push_back(std::move(robot));
  }
  return robots;
}

}  // namespace covey
