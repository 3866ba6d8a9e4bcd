#include "server/missions/supervisor.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <algorithm>
#include <utility>

#include "server/missions/way_out.h"
#include "server/traffic/keep_out.h"
#include "shared/messages/keep_out.h"

namespace covey {
namespace {

constexpr double kWatchEveryS = 0.15;
constexpr double kZoneNewsRangeM = 20;
constexpr double kZoneNewsMarginM = 5;           // For the body, and for how far it drove before the news reached it.
constexpr double kChargeToGoOn = 0.15;           // Above the reserve. With no link, nothing would send the robot home.
constexpr size_t kMostBoundaryCornersSent = 16;  // It is in every directive, so a disc stands in for a longer one.
constexpr double kMaxRangeSentM = 1000;
constexpr double kWorthAChargeM2 = 1;
constexpr double kAtHomeM = 0.3;

bool CannotDrive(const Member& member) {
  return member.stopped() || member.halt() == Halt::kSensorSilent || member.status->battery.value_or(1) <= 0;
}

bool IsStrandedAt(const AnchoredPoint& place, const Member& member, const SubmapFrames& frames) {
  return member.reachable() && CannotDrive(member) && frames.MapOf(place) == member.placement->map &&
         (frames.Resolve(place) - member.map_from_body().position()).norm() < kAtHomeM;
}

}  // namespace

Supervisor::Supervisor(const Mission& mission, std::unique_ptr<RunningMission> task, Homes homes, double now_s,
                       const RosterOptions& options, const TrafficOptions& traffic, size_t map_zones)
    : mission_(mission),
      start_s_(now_s - mission.elapsed_s),
      options_(options),
      zones_(FencedZonesOf(mission.spec)),
      map_zones_(map_zones),
      task_(homes.verdict ? nullptr : std::move(task)),
      homes_(std::move(homes)),
      escort_(traffic, mission.spec.boundary, zones_) {
  homes_.mission = mission.id;
}

void Supervisor::Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  const size_t earlier_events = events.size();
  if (escort_.Collect(roster, events) && (!watched_s_ || roster.now_s() - *watched_s_ >= kWatchEveryS)) {
    Watch(roster, mapper, jobs, events);
    escort_.StartRounds(roster, mapper, jobs);
  }
  if (task_) {
    task_->Update(roster, mapper, jobs, events);
    if (HasEnded(task_->mission().state)) EndWork(roster);
  } else {
    mission_.elapsed_s = roster.now_s() - start_s_;
  }
  const auto is_on_its_way = [&](const auto& entry) { return IsDueHome(entry.second) && IsOnItsWayHome(entry.first); };
  if (!task_ && std::ranges::none_of(homes_.robots, is_on_its_way)) End(roster, mapper.frames());
  for (size_t i = earlier_events; mission_.id != 0 && i < events.size(); ++i) events[i].mission = mission_.id;
}

void Supervisor::Watch(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  watched_s_ = roster.now_s();
  site_ = roster.SiteMap(mapper);
  for (const auto& [name, member] : roster.members()) {
    if (!member.enlisted) continue;
    if (member.reachable()) {
      roster.SetLeave(name, Attend(member, roster, mapper, jobs, events));
    } else if (member.leave != Leave::kNone) {
      roster.SetLeave(name, Leave::kIndefinite);
    }
  }
  for (const auto& [name, home] : homes_.robots) {
    const auto member = roster.members().find(name);
    const bool known = member != roster.members().end();
    const bool absent =
        !known || !CanBeSentTo(home.place, member->second, mapper.frames()) || (!task_ && member->second.stopped());
    Care& care = care_[name];
    care.stranded_at_home = known && IsStrandedAt(home.place, member->second, mapper.frames());
    care.lost = care.absence.IsTooLong(absent, roster.now_s());
  }
}

Leave Supervisor::Attend(const Member& member, const Roster& roster, Mapper& mapper, std::vector<Job>& jobs,
                         std::vector<Event>& events) {
  const std::string& name = member.hello.robot;
  care_[name].trouble.clear();
  if (const Leave leave = ClearZones(member, roster, mapper, events); leave != Leave::kNone) return leave;
  if (!homes_.robots.contains(name)) {
    if (!task_) return Leave::kNone;
    homes_.robots[name] = {.place = mapper.frames().Anchor(member.placement->map, member.map_from_body().position())};
    homes_changed_ = true;
  }
  Home& home = homes_.robots.at(name);
  if (task_ && member.status->battery) WatchBattery(member, home, mapper, jobs, events);
  if (IsDueHome(home)) return SendHome(member, home, roster.now_s(), events);
  care_[name].trip = Trip::kNone;
  escort_.Release(name);
  return Leave::kNone;
}

Leave Supervisor::ClearZones(const Member& member, const Roster& roster, Mapper& mapper, std::vector<Event>& events) {
  if (zones_.empty()) return Leave::kNone;
  const std::string& name = member.hello.robot;
  Care& care = care_[name];
  if (member.placement->map != site_) {
    care.trouble = "is not in the map that the keep-out zones are in";
    return Leave::kIndefinite;
  }
  const bool is_leaving = care.trip == Trip::kOutOfZone && escort_.ErrandOf(name).stage == Errand::Stage::kUnderWay;
  if (is_leaving && !CannotDrive(member)) return Leave::kBrief;
  if (std::ranges::none_of(zones_, [&](const Polygon& zone) { return IsInZone(member, zone); })) return Leave::kNone;
  if (CannotDrive(member)) {
    escort_.Release(name);
    care.trip = Trip::kNone;
    care.trouble = "is in a keep-out zone, and cannot drive";
    return Leave::kIndefinite;
  }
  if (std::exchange(care.trip, Trip::kOutOfZone) == Trip::kOutOfZone) {
    care.trouble = "is in a keep-out zone, and found no way out";
    return Leave::kIndefinite;
  }
  events.push_back({.robot = name, .kind = "in_keep_out", .message = "is in a keep-out zone, and leaves it"});
  // Those that are leaving too will want the floor where they are going.
  std::vector<Traveller> others;
  for (const auto& [other_name, other] : roster.members()) {
    if (other_name == name || !other.located() || other.placement->map != site_) continue;
    Traveller& traveller = others.emplace_back(TravellerOf(other));
    if (const auto place = escort_.PlaceOf(other_name)) traveller.map_from_body = {mapper.frames().Resolve(*place), 0};
  }
  const MapId map = member.placement->map;
  const std::optional<Point2> place = FindWayOut(TravellerOf(member), others, zones_, mapper.Snapshot(map)->grid);
  escort_.Release(name);
  if (place) escort_.Send(name, mapper.frames().Anchor(map, *place));
  return Leave::kBrief;
}

void Supervisor::WatchBattery(const Member& member, Home& home, Mapper& mapper, std::vector<Job>& jobs,
                              std::vector<Event>& events) {
  const std::string& name = member.hello.robot;
  const double charge = member.status->battery.value_or(1);
  Care& care = care_[name];
  const auto turn = [&](const char* kind, const char* deed) {
    home.resting = !home.resting;
    homes_changed_ = true;
    events.push_back({.robot = name,
                      .kind = kind,
                      .message = absl::StrFormat("has %.0f%% of its charge, and %s", 100 * charge, deed)});
  };
  if (!home.resting) {
    if (care.way_home.IsTimeToTurnBack(member, home.place, options_.battery_reserve, zones_, mapper, jobs)) {
      turn("battery_low", "leaves the work to go home");
    }
    return;
  }
  if (charge < options_.battery_charged) return;
  // If a whole charge has shown nothing new, another will not.
  const double explored_m2 = mission().explored_m2;
  const bool is_endless = mission_.spec.task == Task::kFollowWall || mission_.spec.task == Task::kPatrol;
  if (!is_endless && care.charged_m2 && explored_m2 < *care.charged_m2 + kWorthAChargeM2) {
    care.trouble = "cannot get to the work and back on one charge";
    return;
  }
  care.charged_m2 = explored_m2;
  care.way_home = {};
  turn("battery_charged", "goes back to work");
}

Leave Supervisor::SendHome(const Member& member, const Home& home, double now_s, std::vector<Event>& events) {
  const std::string& name = member.hello.robot;
  Care& care = care_[name];
  if (std::exchange(care.trip, Trip::kHome) != Trip::kHome) {
    escort_.Send(name, home.place);
    events.push_back({.robot = name, .kind = "going_home", .message = "goes back to where it began the mission"});
  }
  if (!care.trouble.empty()) return Leave::kIndefinite;
  if (home.resting) care.trouble = "is low on battery";
  return IsOnItsWayHome(name) || member.battery.IsCharging(now_s) ? Leave::kAwaited : Leave::kIndefinite;
}

bool Supervisor::IsOnItsWayHome(const std::string& robot) const {
  const auto care = care_.find(robot);
  if (care == care_.end()) return true;
  const bool is_under_way = escort_.ErrandOf(robot).stage == Errand::Stage::kUnderWay;
  const bool is_to_be_sent = care->second.trip != Trip::kHome && care->second.trouble.empty();
  return !care->second.lost && !care->second.stranded_at_home && (is_under_way || is_to_be_sent);
}

void Supervisor::EndWork(Roster& roster) {
  mission_ = task_->mission();
  task_.reset();
  for (const auto& [name, care] : care_) {
    if (mission_.state == MissionState::kComplete || care.trouble.empty()) continue;
    absl::StrAppend(&mission_.reason, "; ", name, " ", care.trouble);
  }
  homes_.verdict = std::exchange(mission_.state, MissionState::kRunning);
  homes_changed_ = true;
  for (const auto& [name, member] : roster.members()) {
    if (member.leave != Leave::kNone) continue;
    roster.Recall(name);
    if (member.wall) roster.FollowWall(name, std::nullopt);
  }
}

// A robot that has left the fleet is listed, but only one that is there and did not get home fails the mission.
void Supervisor::End(const Roster& roster, const SubmapFrames& frames) {
  mission_.state = homes_.verdict.value_or(MissionState::kComplete);
  bool all_home = mission_.spec.return_home && !homes_.robots.empty();
  for (const auto& [name, home] : homes_.robots) {
    const Errand& errand = escort_.ErrandOf(name);
    if (!IsDueHome(home) || care_[name].stranded_at_home ||
        (care_[name].trip == Trip::kHome && errand.stage == Errand::Stage::kArrived)) {
      continue;
    }
    const auto member = roster.members().find(name);
    const bool has_left = member == roster.members().end() || !member->second.connected || member->second.silent;
    std::string why = has_left ? "it has left the fleet" : "it cannot drive, or is not in the map that its home is in";
    if (errand.stage == Errand::Stage::kFailed) why = errand.reason;
    mission_.unreached.push_back({.map = frames.MapOf(home.place),
                                  .position = frames.Resolve(home.place),
                                  .reason = "it did not get home: " + why,
                                  .robot = name,
                                  .failure = errand.failure});
    absl::StrAppend(&mission_.reason, "; ", name, " did not get home");
    all_home = false;
    if (mission_.spec.return_home && !has_left && mission_.state == MissionState::kComplete) {
      mission_.state = MissionState::kFailed;
    }
  }
  if (all_home) mission_.reason += "; every robot is home";
}

void Supervisor::Brief(const Member& member, Directive& directive) const {
  directive.contingency = ContingencyFor(member);
  // One that has been silent is told too, or a link that came back for a moment would take its zones away.
  if (zones_.empty() || !member.status || !member.placement || member.placement->map != site_) return;
  const Point2 position = member.map_from_body().position();
  for (size_t i = 0; i + map_zones_ < zones_.size(); ++i) {
    if (SignedDistance(zones_[i], position) < kZoneNewsRangeM) AddKeepOut(zones_[i], i + 1, directive);
  }
}

// A robot that was sent to a place stays there. One that has just come back is told before it is heard, since its link
// may last only a moment.
std::optional<Contingency> Supervisor::ContingencyFor(const Member& member) const {
  const MissionSpec& spec = mission_.spec;
  if (!task_ || (!member.wall && (spec.task != Task::kExplore || options_.go_on_alone_s == 0))) return std::nullopt;
  if (!member.enlisted || member.leave != Leave::kNone || member.stuck_at || !member.placement) return std::nullopt;
  const bool is_fenced = !spec.boundary.empty() || !zones_.empty();
  if (is_fenced && (member.placement->map != site_ || !member.status)) return std::nullopt;

  Contingency contingency{.go_on_s = options_.go_on_alone_s, .boundary = spec.boundary};
  if (spec.time_limit_s) {
    contingency.go_on_s = std::clamp(*spec.time_limit_s - mission().elapsed_s, 0.0, contingency.go_on_s);
  }
  if (member.status && member.status->battery.value_or(1) < options_.battery_reserve + kChargeToGoOn) {
    contingency.go_on_s = 0;
  }
  if (zones_.size() > map_zones_) contingency.range_m = kZoneNewsRangeM - kZoneNewsMarginM;
  if (spec.boundary.size() > kMostBoundaryCornersSent) {
    contingency.boundary.clear();
    const double to_edge_m = std::max(0.0, -SignedDistance(spec.boundary, member.map_from_body().position()));
    contingency.range_m = std::min(to_edge_m, contingency.range_m.value_or(kMaxRangeSentM));
  }
  return contingency;
}

std::optional<Homes> Supervisor::TakeNewHomes() {
  return std::exchange(homes_changed_, false) ? std::optional(homes_) : std::nullopt;
}

}  // namespace covey
