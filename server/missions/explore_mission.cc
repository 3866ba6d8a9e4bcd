#include "server/missions/explore_mission.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <set>
#include <string>

namespace covey {
namespace {

constexpr double kSamePlaceM = 2.5;  // Frontiers this close are one place to an operator.
constexpr int kMaxPasses = 3;        // Each is slow, and each draws the edges of the map a little differently.

ExplorationOptions OptionsFor(const ExploreSpec& spec, ExplorationOptions options) {
  options.strategy = spec.strategy.value_or(options.strategy);
  return options;
}

std::string WhyUnreached(const LeftFrontier& frontier, MissionState verdict, bool abandoned, bool covered) {
  if (frontier.setback == Setback::kNotSeen) return "a robot went there and could not see into it";
  if (frontier.setback == Setback::kNotReached) return "the robots that tried could not get there";
  if (frontier.setback == Setback::kCrowdedOut) return "another robot was in the way";
  if (abandoned) return "no robot was left in its map";
  if (covered) return "the coverage target was met first";
  return verdict == MissionState::kTimeout ? "time ran out" : "no robot has a way there that is wide enough";
}

std::vector<UnreachedPlace> ListUnreached(std::vector<LeftFrontier> frontiers, MissionState verdict,
                                          const std::set<MapId>& abandoned, bool covered, const SubmapFrames& frames) {
  // A frontier that was tried says most about its place.
  std::ranges::stable_partition(frontiers, [](const LeftFrontier& frontier) { return frontier.setback.has_value(); });
  std::vector<UnreachedPlace> places;
  for (const LeftFrontier& frontier : frontiers) {
    const MapId map = frames.MapOf(frontier.place);
    UnreachedPlace place{map, frames.Resolve(frontier.place),
                         WhyUnreached(frontier, verdict, abandoned.contains(map), covered)};
    const auto is_same = [&](const UnreachedPlace& other) {
      return other.map == place.map && (other.position - place.position).norm() < kSamePlaceM;
    };
    if (std::ranges::none_of(places, is_same)) places.push_back(std::move(place));
  }
  return places;
}

// Empty if every map that matters had a robot to the end.
std::string DescribeDeserted(const Vigil& vigil) {
  std::string text;
  for (const MapId map : vigil.Abandoned()) {
    absl::StrAppendFormat(&text, "; map %d lost its robots with frontiers open", map);
  }
  for (const MapId map : vigil.Unvisited()) {
    absl::StrAppendFormat(&text, "; map %d had no robot and was not explored", map);
  }
  return text;
}

std::string WhyEnded(const Mission& mission, Explorer::Outlook outlook) {
  if (mission.state == MissionState::kTimeout) {
    return absl::StrFormat("the time limit of %g s ran out", *mission.spec.time_limit_s);
  }
  if (mission.state == MissionState::kFailed && outlook != Explorer::Outlook::kNoFloor) {
    return mission.spec.boundary.empty() ? "no usable robot is left where there is work"
                                         : "no usable robot is left in the boundary's map";
  }
  if (mission.state == MissionState::kFailed) {
    return mission.spec.boundary.empty() ? "the robots see no free floor; check their lidars"
                                         : "the robots see no free floor inside the boundary; bring one in sight of it";
  }
  if (outlook == Explorer::Outlook::kCovered) return "the coverage target is met";
  const size_t places = mission.unreached.size();
  if (places == 0) return "no frontier is left";
  return absl::StrFormat("no reachable frontier is left; %d %s out of reach", places,
                         places == 1 ? "place is" : "places are");
}

}  // namespace

ExploreMission::ExploreMission(const Mission& mission, double now_s, const ExplorationOptions& options,
                               const TrafficOptions& traffic, uint64_t seed)
    : mission_(mission),
      start_s_(now_s - mission.elapsed_s),
      explorer_(OptionsFor(mission.spec, options), traffic, mission.spec, seed) {}

void ExploreMission::Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  const size_t earlier_events = events.size();
  if (!verdict_) Explore(roster, mapper, jobs, events);
  if (verdict_ && mapper.idle()) {
    const bool may_go_on = verdict_ == MissionState::kComplete || explorer_.outlook() == Explorer::Outlook::kNoRobot;
    if (may_go_on && passes_ < kMaxPasses) {
      // The pass has drawn the map again, which may have opened a door that was blurred shut, or joined
      // a map that has no robot to one that has.
      verdict_.reset();
      explorer_.LookAgain();
      Explore(roster, mapper, jobs, events);
    } else {
      End(*verdict_, mapper);
    }
  }
  for (size_t i = earlier_events; i < events.size(); ++i) events[i].mission = mission_.id;
}

void ExploreMission::Explore(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) {
  explorer_.Update(roster, mapper, jobs, events);
  mission_.elapsed_s = roster.now_s() - start_s_;
  mission_.explored_m2 = std::max(mission_.explored_m2, explorer_.explored_m2());
  mission_.frontiers = explorer_.open_frontiers();
  const std::optional<MissionState> verdict = Verdict(roster);
  if (!verdict) return;
  roster.RecallAll();
  if (IsMapFinished() || mapper.MapIds().empty()) {
    End(*verdict, mapper);
    return;
  }
  verdict_ = verdict;
  ++passes_;
  goals_before_pass_ = explorer_.goals_given();
  const bool saw_all = verdict == MissionState::kComplete && explorer_.outlook() != Explorer::Outlook::kCovered &&
                       mission_.spec.boundary.empty() && mission_.spec.keep_out.empty() &&
                       explorer_.vigil().Unvisited().empty();
  mapper.RequestLastPass(saw_all ? Coverage::kComplete : Coverage::kCutShort);
  mapper.Update(jobs);
  events.push_back({.kind = "last_pass", .message = "exploring is over; finishing the map"});
}

std::optional<MissionState> ExploreMission::Verdict(const Roster& roster) const {
  if (explorer_.outlook() == Explorer::Outlook::kNothingLeft || explorer_.outlook() == Explorer::Outlook::kCovered) {
    return MissionState::kComplete;
  }
  if (explorer_.outlook() == Explorer::Outlook::kNoFloor || explorer_.outlook() == Explorer::Outlook::kNoRobot) {
    return MissionState::kFailed;
  }
  if (IsMapFinished()) {
    // The work is done unless the second look finds more, which takes a robot.
    if (!roster.MapsWithRobots().empty()) return std::nullopt;
    const Vigil& vigil = explorer_.vigil();
    return vigil.Abandoned().empty() && !vigil.hopeless() ? MissionState::kComplete : MissionState::kFailed;
  }
  if (mission_.spec.time_limit_s && mission_.elapsed_s >= *mission_.spec.time_limit_s) return MissionState::kTimeout;
  return std::nullopt;
}

void ExploreMission::End(MissionState verdict, Mapper& mapper) {
  mission_.state = verdict;
  mission_.unreached = ListUnreached(explorer_.LeftFrontiers(), verdict, explorer_.vigil().Abandoned(),
                                     explorer_.outlook() == Explorer::Outlook::kCovered, mapper.frames());
  mission_.reason = WhyEnded(mission_, explorer_.outlook()) + DescribeDeserted(explorer_.vigil());
  mission_.explored_m2 = 0;
  for (const MapId map : mapper.MapIds()) mission_.explored_m2 += mapper.Snapshot(map)->free_m2;
  if (verdict == MissionState::kComplete && mission_.explored_m2 < mission_.spec.coverage_m2.value_or(0)) {
    absl::StrAppendFormat(&mission_.reason, "; there is less floor than the target of %g m²",
                          *mission_.spec.coverage_m2);
  }
}

}  // namespace covey
