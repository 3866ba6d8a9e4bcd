#include "server/missions/follow_wall_mission.h"

#include <absl/strings/str_format.h>

#include <algorithm>

#include "shared/config/wall_task.h"
#include "shared/messages/names.h"

namespace covey {

void FollowWallMission::Update(Roster& roster, Mapper& mapper, std::vector<Job>& /*jobs*/, std::vector<Event>& events) {
  mission_.elapsed_s = roster.now_s() - start_s_;
  bool has_robot = false;
  uint64_t index = 0;
  for (const auto& [name, member] : roster.members()) has_robot |= Direct(member, index++, roster, events);
  const std::vector<UnreachedPlace>& stuck = mission_.unreached;
  followed_ = followed_ || has_robot;
  const bool deserted = absence_.IsTooLong(!has_robot, roster.now_s()) || (!has_robot && !stuck.empty());
  const std::optional<double>& limit_s = mission_.spec.time_limit_s;
  if (!deserted && (!limit_s || mission_.elapsed_s < *limit_s)) return;

  const bool done = followed_ && !deserted;
  mission_.state = done ? MissionState::kComplete : MissionState::kFailed;
  mission_.reason = done ? absl::StrFormat("followed the wall for %g s", *limit_s)
                         : "none of its robots is connected with its sensors working";
  if (!done && !stuck.empty()) mission_.reason = stuck.front().robot + " " + stuck.front().reason;
  for (const MapId map : mapper.MapIds()) mission_.explored_m2 += mapper.Snapshot(map)->free_m2;
}

bool FollowWallMission::Direct(const Member& member, uint64_t index, Roster& roster, std::vector<Event>& events) {
  const std::string& name = member.hello.robot;
  if (!member.enlisted || std::ranges::count(mission_.unreached, name, &UnreachedPlace::robot) > 0) return false;
  if (!member.connected || member.silent) return false;
  if (member.leave != Leave::kNone) return member.awaited();
  if (const absl::Status able = CheckCanFollowWall(member.hello.capabilities, mission_.spec.wall); !able.ok()) {
    Dismiss(member, std::string(able.message()), GoalFailure::kNoPath, roster, events);
    return false;
  }
  const RobotStatus status = member.status.value_or(RobotStatus{});
  const bool has_failed = status.goal_id == 0 && status.goal_state == GoalState::kFailed;
  if (!has_failed) {
    WallTask task = member.wall.value_or(mission_.spec.wall);
    if (!member.wall) task.seed += index;  // So that robots do not all choose alike.
    roster.FollowWall(name, task);
  }
  // A failure from before it was told is an earlier mission's.
  if (!has_failed || !member.wall) return member.halt() != Halt::kSensorSilent;
  Dismiss(member, absl::StrFormat("could not follow the wall: %s", NameOf(status.goal_failure)), status.goal_failure,
          roster, events);
  return false;
}

void FollowWallMission::Dismiss(const Member& member, const std::string& reason, GoalFailure failure, Roster& roster,
                                std::vector<Event>& events) {
  const std::string& name = member.hello.robot;
  UnreachedPlace place{.reason = reason, .robot = name, .failure = failure};
  if (member.located()) {
    place.map = member.placement->map;
    place.position = member.map_from_body().position();
  }
  events.push_back({.mission = mission_.id, .robot = name, .kind = "goal_failed", .message = place.reason});
  mission_.unreached.push_back(std::move(place));
  roster.FollowWall(name, std::nullopt);
  roster.GiveUp(name, failure);
}

}  // namespace covey
