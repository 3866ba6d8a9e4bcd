#include "server/missions/goto_mission.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "server/exploration/vigil.h"
#include "server/missions/couriers.h"
#include "server/traffic/keep_out.h"

namespace covey {
namespace {

constexpr double kRoundEveryM = 0.5;  // That the fastest robot can drive.
constexpr double kQuickestRoundS = 0.25;
constexpr double kSlowestRoundS = 1;
constexpr double kCarRoundS = 2;  // A car sees far and has a large map.
constexpr double kWaitWorthTellingS = 5;
constexpr double kWaitForJoinerS = 5;  // A robot that has connected, and is not yet in a map, may prove the nearest.

bool CanWork(const Member& member) { return member.available() && (member.halt() == Halt::kNone || member.stopped()); }

SubmapId FirstSubmapOf(MapId map, const SubmapFrames& frames) {
  SubmapId first = 0;
  while (frames[first].map != map) ++first;
  return first;
}

std::string Describe(const UnreachedPlace& place) {
  return absl::StrFormat("%s did not reach (%.2f, %.2f): %s", place.robot.empty() ? "the fleet" : place.robot,
                         place.position.x(), place.position.y(), place.reason);
}

}  // namespace

GotoMission::GotoMission(const Mission& mission, double now_s, const TrafficOptions& traffic)
    : mission_(mission), start_s_(now_s - mission.elapsed_s), traffic_(traffic) {
  mission_.spec.destinations.clear();
  for (const Destination& destination : mission.spec.destinations) Add(destination, mission.unreached);
}

void GotoMission::Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  const size_t earlier_events = events.size();
  if (!Collect(roster, mapper, events)) return;
  bool any_open = false;
  for (size_t i = 0; i < targets_.size(); ++i) any_open = any_open || IsOpen(i);
  if (!any_open || mission_.elapsed_s >= mission_.spec.time_limit_s.value_or(HUGE_VAL)) {
    End(any_open, roster, mapper, events);
  } else {
    Plan(roster, mapper, jobs);
  }
  for (size_t i = earlier_events; i < events.size(); ++i) events[i].mission = mission_.id;
}

bool GotoMission::Collect(Roster& roster, Mapper& mapper, std::vector<Event>& events) {
  mission_.elapsed_s = roster.now_s() - start_s_;
  if (finished_->size() < rounds_under_way_) return false;
  for (Dispatch& dispatch : *finished_) Apply(dispatch, roster, events);
  finished_->clear();
  rounds_under_way_ = 0;
  dropped_.clear();
  ExcuseRobots(roster, mapper.frames());
  ChooseRobots(roster, mapper.frames());
  WatchRobots(roster, mapper.frames(), events);
  return true;
}

void GotoMission::Plan(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs) {
  if (IsRoundDue(roster)) StartRounds(roster, mapper, jobs);
}

size_t GotoMission::Add(const Destination& destination, std::span<const UnreachedPlace> unreached) {
  const auto is_free = [](const Target& target) { return target.closed && !target.failure; };
  const size_t slot = std::ranges::find_if(targets_, is_free) - targets_.begin();
  targets_.resize(std::max(targets_.size(), slot + 1));
  mission_.spec.destinations.resize(targets_.size());
  mission_.spec.destinations[slot] = destination;
  targets_[slot] = {};
  if (destination.arrived) errands_[destination.robot].stage = Errand::Stage::kArrived;
  for (const UnreachedPlace& place : unreached) {
    if (place.robot == destination.robot && place.position == destination.position) {
      targets_[slot] = {.closed = true, .failure = place};
    }
  }
  return slot;
}

void GotoMission::Drop(size_t slot, Roster& roster) {
  const std::string robot = std::exchange(mission_.spec.destinations[slot], {}).robot;
  targets_[slot] = {.closed = true};
  mission_.unreached.clear();
  errands_.erase(robot);
  if (rounds_under_way_ > 0) dropped_.insert(robot);
  const auto member = roster.members().find(robot);
  if (member != roster.members().end() && member->second.leave == Leave::kNone) roster.Recall(robot);
}

bool GotoMission::IsChoosing() const {
  for (size_t i = 0; i < targets_.size(); ++i) {
    if (!targets_[i].closed && DestinationIn(i).robot.empty()) return true;
  }
  return false;
}

bool GotoMission::HasRobotsFor(std::span<const Destination> destinations, const Roster& roster) const {
  const auto is_taken = [&](const Destination& one) { return !one.robot.empty() && TargetOf(one.robot); };
  const auto is_free = [&](const auto& entry) {
    return CanWork(entry.second) && !entry.second.stopped() && !TargetOf(entry.first) &&
           std::ranges::count(destinations, entry.first, &Destination::robot) == 0;
  };
  return std::ranges::none_of(destinations, is_taken) &&
         std::ranges::count_if(roster.members(), is_free) >= std::ranges::count(destinations, "", &Destination::robot);
}

void GotoMission::Apply(Dispatch& dispatch, Roster& roster, std::vector<Event>& events) {
  events.insert(events.end(), dispatch.events.begin(), dispatch.events.end());
  mission_.explored_m2 = std::max(mission_.explored_m2, dispatch.map->free_m2);
  for (Courier& courier : dispatch.couriers) {
    const std::string& name = courier.robot.name;
    const Member& member = roster.members().at(name);
    if (member.hello.boot != courier.boot || dropped_.contains(name)) continue;
    Errand& errand = errands_[name] = std::move(courier.errand);
    if (const std::optional<size_t> target = TargetOf(name)) {
      mission_.spec.destinations[*target].arrived = errand.stage == Errand::Stage::kArrived;
      if (errand.failure == GoalFailure::kNoPath && kept_to_known_floor_) {
        targets_[*target].crosses_unknown = true;
        errand = {};
      }
      if (errand.stage == Errand::Stage::kFailed) Fail(*target, errand.failure, errand.reason, roster, events);
    }
    if (member.available()) HandOverGoal(courier, roster);
  }
}

// A robot on leave begins its errand afresh when it is back. One that the server chose gives the errand up, as it does
// if it cannot work and another is free.
void GotoMission::ExcuseRobots(const Roster& roster, const SubmapFrames& frames) {
  for (size_t i = 0; i < targets_.size(); ++i) {
    Destination& destination = mission_.spec.destinations[i];
    const auto entry = roster.members().find(destination.robot);
    if (entry == roster.members().end() || !IsOpen(i)) continue;
    const Member& member = entry->second;
    const auto could_take_it = [&](const auto& other) {
      return CanWork(other.second) && !TargetOf(other.first) && !IsInOtherMap(other.second, i, frames);
    };
    const bool is_lost = !member.available() || member.halt() == Halt::kSensorSilent || IsInOtherMap(member, i, frames);
    const bool is_replaced = destination.chosen && is_lost && std::ranges::any_of(roster.members(), could_take_it);
    if (member.leave == Leave::kNone && !is_replaced) continue;
    errands_.erase(destination.robot);
    if (std::exchange(destination.chosen, false)) destination.robot.clear();
  }
}

bool GotoMission::IsInOtherMap(const Member& member, size_t target, const SubmapFrames& frames) const {
  const std::optional<SubmapId>& origin = targets_[target].origin;
  return origin && member.placement && frames[*origin].map != member.placement->map;
}

// The nearest pair first. A robot that is stopped is chosen only if no other is free.
void GotoMission::ChooseRobots(const Roster& roster, const SubmapFrames& frames) {
  const bool robot_is_joining = std::ranges::any_of(roster.members(), [](const auto& entry) {
    const Member& member = entry.second;
    return member.enlisted && member.connected && !member.silent && !member.stuck_at && !member.located();
  });
  if (robot_is_joining && mission_.elapsed_s < kWaitForJoinerS) return;
  std::vector<Destination>& destinations = mission_.spec.destinations;
  for (;;) {
    std::pair least(true, std::numeric_limits<double>::infinity());
    std::optional<std::pair<size_t, std::string>> best;
    for (size_t i = 0; i < destinations.size(); ++i) {
      if (!destinations[i].robot.empty() || targets_[i].closed) continue;
      for (const auto& [name, member] : roster.members()) {
        if (!CanWork(member) || TargetOf(name) || IsInOtherMap(member, i, frames)) continue;
        const std::pair cost(member.stopped(), (member.map_from_body().position() - destinations[i].position).norm());
        if (cost >= least) continue;
        least = cost;
        best = {i, name};
      }
    }
    if (!best) return;
    destinations[best->first].robot = best->second;
    destinations[best->first].chosen = true;
  }
}

void GotoMission::WatchRobots(Roster& roster, const SubmapFrames& frames, std::vector<Event>& events) {
  for (size_t i = 0; i < targets_.size(); ++i) {
    if (!IsOpen(i)) continue;
    const std::string& name = mission_.spec.destinations[i].robot;
    const auto member = roster.members().find(name);
    const bool known = member != roster.members().end();
    const bool astray = known && IsInOtherMap(member->second, i, frames);
    const auto could_take_it = [&](const auto& entry) {
      return entry.second.awaited() && !TargetOf(entry.first) && !IsInOtherMap(entry.second, i, frames);
    };
    const bool is_by_hand = known && member->second.teleop;
    const bool absent = name.empty() ? std::ranges::none_of(roster.members(), could_take_it)
                                     : !known || astray || !(CanWork(member->second) || member->second.awaited());
    const bool told = targets_[i].absence.waited_s() >= kWaitWorthTellingS;
    const bool too_long = targets_[i].absence.IsTooLong(absent && !is_by_hand, roster.now_s());
    if (!too_long && (told || targets_[i].absence.waited_s() < kWaitWorthTellingS)) continue;

    const Halt halt = known && member->second.connected ? member->second.halt() : Halt::kNone;
    std::string why = name.empty() ? "no robot is free for it" : "the robot is not connected, or not in a map";
    if (known && member->second.reachable()) why = "the robot cannot work";
    const auto is_unsure = [&](const auto& entry) {
      return (name.empty() || entry.first == name) && entry.second.unsure;
    };
    if (std::ranges::any_of(roster.members(), is_unsure)) why = "the robot has not found itself in the saved map";
    if (astray) why = "the robot is no longer in the map that its goal is in";
    if (halt != Halt::kNone) why = DescribeHalt(halt);
    if (too_long) {
      Fail(i, halt == Halt::kSensorSilent ? GoalFailure::kSensorSilent : GoalFailure::kNoProgress, why, roster, events);
    } else {
      events.push_back({.robot = name,
                        .kind = "mission_waiting",
                        .message = absl::StrFormat("%s; waiting up to %g s", why, Vigil::kPatienceS)});
    }
  }
}

bool GotoMission::IsRoundDue(const Roster& roster) const {
  if (!last_round_s_) return true;
  double period_s = kCarRoundS;
  for (const auto& [name, member] : roster.members()) {
    const Capabilities& can = member.hello.capabilities;
    const GoalState state = member.goal_state();
    if (state == GoalState::kReached || state == GoalState::kFailed) period_s = kQuickestRoundS;
    if (state == GoalState::kDriving && can.min_turn_radius_m > 0) continue;
    const double drive_s = member.goal ? kRoundEveryM / std::max(can.max_speed_mps, 0.1) : kSlowestRoundS;
    period_s = std::min(period_s, std::clamp(drive_s, kQuickestRoundS, kSlowestRoundS));
  }
  return roster.now_s() - *last_round_s_ >= period_s - 1e-6;
}

void GotoMission::StartRounds(const Roster& roster, Mapper& mapper, std::vector<Job>& jobs) {
  std::set<MapId> maps;
  for (const auto& [name, member] : roster.members()) {
    if (member.available() && TargetOf(name)) maps.insert(member.placement->map);
  }
  if (maps.empty()) return;
  const double step_s = std::min(roster.now_s() - last_round_s_.value_or(roster.now_s()), Vigil::kLongestStepS);
  last_round_s_ = roster.now_s();
  for (const MapId map : maps) {
    auto dispatch = std::make_shared<Dispatch>(Dispatch{.map = mapper.Snapshot(map), .step_s = step_s});
    if (map == roster.SiteMap(mapper)) dispatch->boundary = mission_.spec.boundary;
    for (const auto& [name, member] : roster.members()) {
      if (member.located() && member.placement->map == map) {
        dispatch->couriers.push_back(CourierOf(member, roster, mapper));
      }
    }
    std::vector<Disc> ends = mapper.base() ? EndsOnKnownFloor(*dispatch) : std::vector<Disc>();
    kept_to_known_floor_ = !ends.empty();
    jobs.push_back(RoutingJob(std::move(dispatch), std::move(ends), FencedZonesOf(mission_.spec), traffic_, finished_));
    ++rounds_under_way_;
  }
}

// What a saved map leaves unknown is nearly always solid. Empty if some robot must cross it all the same.
std::vector<Disc> GotoMission::EndsOnKnownFloor(const Dispatch& dispatch) const {
  const OccupancyGrid& grid = dispatch.map->grid;
  std::vector<Disc> ends;
  for (const Courier& courier : dispatch.couriers) {
    const std::optional<size_t> target = TargetOf(courier.robot.name);
    if (!target || courier.errand.stage != Errand::Stage::kUnderWay) continue;
    const Occupancy there = grid.ValueOr(grid.layout().CellAt(courier.destination), Occupancy::kUnknown);
    if (targets_[*target].crosses_unknown || there == Occupancy::kUnknown) return {};
    ends.push_back({courier.robot.position(), courier.robot.radius_m()});
  }
  return ends;
}

Courier GotoMission::CourierOf(const Member& member, const Roster& roster, const Mapper& mapper) {
  Courier courier = CourierFor(member, member.available() && member.halt() != Halt::kSensorSilent, mapper);
  courier.errand = errands_[member.hello.robot];
  const std::optional<size_t> index = TargetOf(member.hello.robot);
  if (!index || targets_[*index].closed) {
    courier.errand.stage = Errand::Stage::kNone;
    return courier;
  }
  if (courier.errand.stage == Errand::Stage::kNone) courier.errand.stage = Errand::Stage::kUnderWay;
  const Destination& destination = mission_.spec.destinations[*index];
  courier.destination = destination.position;
  courier.yaw = destination.yaw;

  // The operator means these coordinates whatever loops close, so they are tied to the submap that holds the frame.
  const SubmapFrames& frames = mapper.frames();
  const MapId map = member.placement->map;
  std::optional<AnchoredGoal>& anchored = targets_[*index].anchored;
  if (!targets_[*index].origin) {
    const SubmapId first = targets_[*index].origin.emplace(FirstSubmapOf(map, frames));
    if (map != roster.SiteMap(mapper)) {
      const Pose2 submap_from_map = frames[first].map_from_submap.Inverse();
      anchored = AnchoredGoal{.route = {{first, submap_from_map * destination.position}}};
      if (destination.yaw) anchored->yaw = *destination.yaw + submap_from_map.yaw();
    }
  }
  courier.available = courier.available && !IsInOtherMap(member, *index, frames);
  if (anchored) {
    const Goal goal = ResolveGoal(frames, *anchored);
    courier.destination = goal.position;
    courier.yaw = goal.yaw;
  }
  return courier;
}

std::optional<size_t> GotoMission::TargetOf(const std::string& robot) const {
  const std::vector<Destination>& destinations = mission_.spec.destinations;
  const auto found = std::ranges::find(destinations, robot, &Destination::robot);
  return found == destinations.end() ? std::nullopt : std::optional<size_t>(found - destinations.begin());
}

bool GotoMission::IsOpen(size_t target) const {
  const auto errand = errands_.find(mission_.spec.destinations[target].robot);
  return !targets_[target].closed && (errand == errands_.end() || errand->second.stage != Errand::Stage::kArrived);
}

void GotoMission::Fail(size_t target, GoalFailure failure, const std::string& reason, Roster& roster,
                       std::vector<Event>& events) {
  const Destination& destination = mission_.spec.destinations[target];
  UnreachedPlace place{
      .position = destination.position, .reason = reason, .robot = destination.robot, .failure = failure};
  if (const auto member = roster.members().find(place.robot); member != roster.members().end()) {
    place.map = member->second.placement.value_or(Placement{}).map;
    roster.GiveUp(place.robot, failure);
  }
  events.push_back({.robot = place.robot, .kind = "goal_failed", .message = reason});
  mission_.unreached.push_back(place);
  targets_[target].closed = true;
  targets_[target].failure = std::move(place);
}

void GotoMission::End(bool out_of_time, Roster& roster, Mapper& mapper, std::vector<Event>& events) {
  mission_.explored_m2 = 0;
  for (const MapId map : mapper.MapIds()) mission_.explored_m2 += mapper.Snapshot(map)->free_m2;
  for (size_t i = 0; i < targets_.size(); ++i) {
    if (IsOpen(i)) Fail(i, GoalFailure::kNone, "time ran out", roster, events);
  }
  Conclude(out_of_time, mission_);
}

void Conclude(bool out_of_time, Mission& mission) {
  const std::vector<UnreachedPlace>& unreached = mission.unreached;
  if (out_of_time) {
    mission.state = MissionState::kTimeout;
    mission.reason = absl::StrFormat("the time limit of %g s ran out", mission.spec.time_limit_s.value_or(0));
  } else if (unreached.empty()) {
    mission.state = MissionState::kComplete;
    mission.reason = mission.spec.destinations.size() == 1 ? "the robot has arrived" : "every robot has arrived";
  } else {
    mission.state = MissionState::kFailed;
    mission.reason = Describe(unreached.front());
    if (unreached.size() > 1) absl::StrAppendFormat(&mission.reason, "; and %d more", unreached.size() - 1);
  }
}

}  // namespace covey
