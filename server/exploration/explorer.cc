#include "server/exploration/explorer.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <utility>

#include "server/traffic/keep_out.h"

namespace covey {
namespace {

constexpr double kShortestPeriodS = 0.25;  // For a goal that has ended, and that the last round could not judge.
constexpr double kNoFloorPatienceS = 60;

AnchoredPoint AnchorOf(const AnchoredPoint& point) { return point; }
AnchoredPoint AnchorOf(const Attempt& attempt) { return attempt.target; }
AnchoredPoint AnchorOf(const Door& door) { return door.middle; }

// Removes and returns the items that are in `map` now, whichever map they were found in.
template <typename T>
std::vector<T> Extract(std::vector<T>& items, MapId map, const SubmapFrames& frames) {
  const auto tail =
      std::ranges::stable_partition(items, [&](const T& item) { return frames.MapOf(AnchorOf(item)) != map; });
  std::vector<T> extracted(tail.begin(), tail.end());
  items.erase(tail.begin(), tail.end());
  return extracted;
}

template <typename T>
void Append(std::vector<T>& items, const std::vector<T>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

bool HasEndedGoal(const Member& member) {
  return member.goal_state() == GoalState::kReached || member.goal_state() == GoalState::kFailed;
}

// A round can now judge how its goal went.
bool AwaitsVerdict(const Member& member) {
  return HasEndedGoal(member) && member.keyframes >= member.status->last_keyframe;
}

Scout ScoutOf(const Member& member, Duty duty) {
  const RobotStatus& status = *member.status;
  // Its goal goes to the others, and leaves no mark. After a bump it keeps the goal, since it backs off by itself.
  const bool halted = member.stopped() || member.halt() == Halt::kSensorSilent;
  return {.robot = TravellerOf(member),
          .boot = member.hello.boot,
          .available = member.available() && !halted,
          .keyframes_in = member.keyframes >= status.last_keyframe,
          .goal = halted || member.leave != Leave::kNone ? std::nullopt : member.goal,
          .goal_state = member.goal_state(),
          .goal_failure = status.goal_failure,
          .duty = std::move(duty),
          .stopped = (member.available() && member.stopped()) || member.awaited()};
}

// The maps know of robots that the roster has not heard from since the server started.
bool IsAnyRobotMissing(const Roster& roster, Mapper& mapper) {
  for (const MapId map : mapper.MapIds()) {
    for (const std::string& robot : mapper.Describe(map).robots) {
      const auto found = roster.members().find(robot);
      if (found == roster.members().end()) return true;
      const Member& member = found->second;
      if (member.enlisted && (!member.connected || !member.located() || member.alone)) return true;
    }
  }
  return false;
}

FloorTally TallyAfter(const Round& round, std::span<const Polygon> zones) {
  std::vector<Point2> untried;
  for (const LeftFrontier& frontier : round.frontiers) {
    if (!frontier.setback) untried.push_back(round.map->frames.Resolve(frontier.place));
  }
  return TallyFloor(round.map->grid, untried, round.boundary, zones);
}

}  // namespace

Explorer::Explorer(const ExplorationOptions& options, const TrafficOptions& traffic, Polygon boundary, uint64_t seed)
    : Explorer(options, traffic, MissionSpec{.boundary = std::move(boundary)}, seed) {}

Explorer::Explorer(const ExplorationOptions& options, const TrafficOptions& traffic, const MissionSpec& spec,
                   uint64_t seed)
    : options_(options),
      traffic_(traffic),
      boundary_(spec.boundary),
      zones_(FencedZonesOf(spec)),
      coverage_m2_(spec.coverage_m2),
      coverage_share_(spec.coverage_share),
      seeds_(seed) {}

void Explorer::Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  if (finished_->size() < rounds_under_way_) return;
  if (rounds_under_way_ > 0) {
    if (IsCovered()) outlook_ = Outlook::kCovered;
    for (Round& round : *finished_) Apply(round, roster, events);
    for (const Round& round : *finished_) Append(jobs, round.jobs);
    if (outlook_ != Outlook::kCovered) Judge(*finished_, roster, mapper);
    finished_->clear();
    rounds_under_way_ = 0;
  }
  if (outlook_ != Outlook::kExploring || !IsRoundDue(roster)) return;
  const auto is_stuck = [](const auto& entry) { return entry.second.stuck_at || entry.second.unsure; };
  // The first scan may be any time in coming.
  if (mapper.MapIds().empty() && std::ranges::none_of(roster.members(), is_stuck)) return;

  const std::set<MapId> wanted = MapsToExplore(roster, mapper);
  std::set<MapId> maps;
  for (const auto& [name, member] : roster.members()) {
    const bool can_see = member.stopped() || member.halt() != Halt::kSensorSilent;
    const bool can_work = (member.available() && can_see) || member.awaited();
    if (can_work && wanted.contains(member.placement->map)) maps.insert(member.placement->map);
  }
  std::erase_if(maps_, [&](const auto& entry) { return !wanted.contains(entry.first); });
  for (const auto& [name, member] : roster.members()) {
    if (member.available() && !maps.contains(member.placement->map)) roster.Recall(name);
  }
  vigil_.Update(wanted, maps, roster.now_s(), events);
  if (vigil_.hopeless()) outlook_ = Outlook::kNoRobot;
  if (maps.empty()) return;

  rendezvous_.Update(maps, roster, mapper, duties_);
  last_round_s_ = roster.now_s();
  for (const auto& [name, member] : roster.members()) {
    if (AwaitsVerdict(member)) judged_goals_[name] = member.goal->id;
  }
  for (const MapId map : maps) jobs.push_back(JobFor(Prepare(map, roster, mapper)));
  rounds_under_way_ = maps.size();
}

Job Explorer::JobFor(Round round) const {
  auto run = [round = std::make_shared<Round>(std::move(round)), options = options_, traffic = traffic_, zones = zones_,
              wants_share = coverage_share_.has_value(), finished = finished_, tallies = tallies_]() -> Completion {
    round->map = WithKeepOut(round->map, zones);
    PlanRound(*round, options, traffic);
    const FloorTally tally = wants_share ? TallyAfter(*round, zones) : FloorTally{};
    return [round, tally, finished, tallies] {
      (*tallies)[round->map->id] = tally;
      finished->push_back(std::move(*round));
    };
  };
  return {.kind = "exploration", .run = std::move(run)};
}

// By the rounds that have just finished, and the last of any map that had none.
bool Explorer::IsCovered() const {
  double explored_m2 = 0;
  FloorTally all;
  for (const auto& [id, map] : maps_) {
    const auto round = std::ranges::find(*finished_, id, [](const Round& one) { return one.map->id; });
    explored_m2 += round == finished_->end() ? map.explored_m2 : round->map->free_m2;
    all.mapped_m2 += tallies_->at(id).mapped_m2;
    all.hidden_m2 += tallies_->at(id).hidden_m2;
  }
  if (coverage_m2_ && explored_m2 >= *coverage_m2_) return true;
  // With nothing hidden it is for `Judge` to say whether all is seen, or the map is too young to have frontiers.
  return coverage_share_ && all.hidden_m2 > 0 && all.mapped_m2 >= *coverage_share_ * (all.mapped_m2 + all.hidden_m2);
}

std::set<MapId> Explorer::MapsToExplore(const Roster& roster, const Mapper& mapper) const {
  if (boundary_.empty() && zones_.empty()) {
    const std::vector<MapId> ids = mapper.MapIds();
    std::set<MapId> maps(ids.begin(), ids.end());
    // A map whose robots are all left out of the mission is left out too.
    for (const auto& [name, member] : roster.members()) {
      if (member.placement && !member.enlisted) maps.erase(member.placement->map);
    }
    for (const auto& [name, member] : roster.members()) {
      if (member.placement && member.enlisted) maps.insert(member.placement->map);
    }
    return maps;
  }
  const std::optional<MapId> bounded = roster.SiteMap(mapper);
  return bounded ? std::set{*bounded} : std::set<MapId>{};
}

void Explorer::LookAgain() {
  outlook_ = Outlook::kExploring;
  last_round_s_.reset();
}

bool Explorer::IsRoundDue(const Roster& roster) const {
  if (!last_round_s_) return true;
  bool goal_ended = false;
  for (const auto& [name, member] : roster.members()) {
    goal_ended = goal_ended || HasEndedGoal(member);
    if (!AwaitsVerdict(member)) continue;
    const auto judged = judged_goals_.find(name);
    if (judged == judged_goals_.end() || judged->second != member.goal->id) return true;
  }
  return roster.now_s() - *last_round_s_ >= std::min(options_.period_s, goal_ended ? kShortestPeriodS : HUGE_VAL);
}

Round Explorer::Prepare(MapId map, const Roster& roster, Mapper& mapper) {
  const SubmapFrames& frames = mapper.frames();
  Round round{.map = mapper.Snapshot(map),
              .boundary = boundary_,
              .now_s = roster.now_s(),
              .seed = seeds_(),
              .search_hard = idle_since_s_.has_value(),
              .findings = {.global_tree = Extract(findings_.global_tree, map, frames),
                           .rrt_finds = Extract(findings_.rrt_finds, map, frames),
                           .attempts = Extract(findings_.attempts, map, frames),
                           .doors = Extract(findings_.doors, map, frames)},
              .survey = std::exchange(maps_[map].survey, {})};
  for (const auto& [name, member] : roster.members()) {
    if (!member.located() || member.placement->map != map) continue;
    Duty duty = std::exchange(duties_[name], {});
    // A reboot may have put the robot in another map.
    duty.local_tree = Extract(duty.local_tree, map, frames);
    if (duty.base && frames.MapOf(*duty.base) != map) duty.base.reset();
    if (duty.stranger && frames.MapOf(*duty.stranger) != map) duty.stranger.reset();
    const std::optional<PlacedKeyframe> latest = mapper.LatestKeyframe(member.track);
    if (latest && std::exchange(duty.glanced, latest->keyframe->sequence) != latest->keyframe->sequence) {
      round.glances.push_back({latest->keyframe, latest->map_from_body});
    }
    round.scouts.push_back(ScoutOf(member, std::move(duty)));
    if (member.leave != Leave::kNone && member.goal) {  // The others must make way for it.
      Traveller& robot = round.scouts.back().robot;
      robot.route = RemainderOf(ResolveGoal(frames, *member.goal).route, robot.position());
    }
    if (rendezvous_.MustStand(name)) {
      round.scouts.back().available = false;
      round.scouts.back().goal.reset();
    }
  }
  return round;
}

void Explorer::Apply(Round& round, Roster& roster, std::vector<Event>& events) {
  Append(events, round.events);
  Append(findings_.global_tree, round.findings.global_tree);
  Append(findings_.rrt_finds, round.findings.rrt_finds);
  Append(findings_.attempts, round.findings.attempts);
  Append(findings_.doors, round.findings.doors);
  // A robot that stands for a meeting says nothing of what is left.
  if (round.busy || std::ranges::any_of(round.scouts, &Scout::available)) vigil_.Note(round.map->id, round.busy);
  MapState& map = maps_[round.map->id];
  map = {.survey = std::move(round.survey),
         .frontiers = std::move(round.frontiers),
         .open_frontiers = round.open_frontiers.value_or(map.open_frontiers),
         .explored_m2 = round.map->free_m2,
         .trees = {round.findings.global_tree}};

  for (Scout& scout : round.scouts) {
    const std::string& name = scout.robot.name;
    map.trees.push_back(scout.duty.local_tree);
    duties_[name] = std::move(scout.duty);
    const Member& member = roster.members().at(name);
    if (!member.available() || member.hello.boot != scout.boot || outlook_ == Outlook::kCovered) continue;
    if (!scout.goal) {
      roster.Recall(name);
    } else if (scout.goal->id == 0) {
      roster.Assign(name, *std::move(scout.goal));
      ++goals_given_;
    }
  }
}

void Explorer::Judge(const std::vector<Round>& rounds, const Roster& roster, Mapper& mapper) {
  const bool robot_is_joining = std::ranges::any_of(roster.members(), [](const auto& entry) {
    const Member& member = entry.second;
    if (member.leave == Leave::kBrief) return true;
    return member.enlisted && member.connected && !member.silent && member.status &&
           member.status->last_keyframe > member.keyframes && !member.placement && !member.stuck_at;
  });
  if (robot_is_joining || std::ranges::any_of(rounds, &Round::busy)) {
    idle_since_s_.reset();
    return;
  }
  if (rendezvous_.under_way()) return;
  const double round_s = rounds.front().now_s;
  idle_since_s_ = idle_since_s_.value_or(round_s);
  const double idle_s = round_s - *idle_since_s_;
  if (vigil_.waiting()) return;
  if (std::ranges::all_of(rounds, &Round::blind)) {
    if (idle_s >= kNoFloorPatienceS) outlook_ = Outlook::kNoFloor;
    return;
  }
  if (idle_s < (options_.sweep ? options_.settle_s : options_.rrt_settle_s)) return;
  if (!vigil_.Abandoned().empty()) {
    outlook_ = Outlook::kNoRobot;
    return;
  }
  // What is out of reach may be behind a robot that has dropped out, so that robot is given time to come back.
  if (idle_s < Vigil::kPatienceS && !LeftFrontiers().empty() && IsAnyRobotMissing(roster, mapper)) return;
  outlook_ = Outlook::kNothingLeft;
}

int Explorer::open_frontiers() const {
  int count = 0;
  for (const auto& [id, map] : maps_) count += map.open_frontiers;
  return count;
}

double Explorer::explored_m2() const {
  double area_m2 = 0;
  for (const auto& [id, map] : maps_) area_m2 += map.explored_m2;
  return area_m2;
}

std::span<const Tree> Explorer::TreesIn(MapId map) const {
  const auto found = maps_.find(map);
  return found == maps_.end() ? std::span<const Tree>() : found->second.trees;
}

std::vector<LeftFrontier> Explorer::LeftFrontiers() const {
  std::vector<LeftFrontier> frontiers;
  for (const auto& [id, map] : maps_) Append(frontiers, map.frontiers);
  return frontiers;
}

}  // namespace covey
