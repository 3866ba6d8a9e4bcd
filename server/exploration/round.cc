#include "server/exploration/round.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <utility>

#include "server/exploration/door_watch.h"
#include "server/exploration/goals.h"
#include "server/exploration/lease.h"
#include "server/exploration/touring.h"
#include "server/traffic/give_way.h"

namespace covey {
namespace {

constexpr int kHardSearchEffort = 10;
constexpr size_t kLargestUnhurriedTeam = 12;
constexpr double kLongestRoundS = 2;         // Any more is a pause.
constexpr double kShareOfWaitExcused = 0.8;  // Not all, so that the lease of a robot that waits for ever runs out.
constexpr double kBaseMarginM = 0.2;
constexpr double kLeastFloorM2 = 1;  // Beyond what the robots stand on.

std::unique_ptr<Allocator> MakeAllocator(const ExplorationOptions& options) {
  switch (options.strategy) {
    case Strategy::kNearest:
      return MakeNearestAllocator();
    case Strategy::kClassic:
    case Strategy::kLookahead:  // For the scraps that tours leave out.
      break;
  }
  return MakeClassicAllocator(options.classic);
}

class Planner {
 public:
  Planner(Round& round, const ExplorationOptions& options, const TrafficOptions& traffic)
      : round_(round), map_(*round.map), terrain_(round.survey.terrain), options_(options), traffic_(traffic) {}

  void Run() {
    const bool has_tours = options_.strategy == Strategy::kLookahead;
    Marshal marshal = MusterTraffic();
    marshal.Begin();
    const std::vector<Tile> changed = UpdateTerrain();
    if (has_tours) UpdateSketch(round_, changed, traffic_);
    frontiers_ = ClusterFrontiers(Detect(changed), options_.frontiers);
    DoorWatch doors(round_, options_.doors, traffic_);
    doors.SetAside();
    for (Scout& scout : round_.scouts) Review(scout);
    for (Scout& scout : round_.scouts) BeginVisit(scout);
    const AttemptHistory history(round_.findings.attempts, map_.frames, terrain_, FleetOf(round_));
    if (!has_tours || !FollowTours(round_, frontiers_, history, options_, traffic_)) Allocate(IdleScouts(), history);
    BreakStandOffs(history);
    doors.Send();
    Report(history);
    marshal.End([&]() -> const Terrain& { return terrain_; }, traffic_, round_.events);
  }

 private:
  Marshal MusterTraffic() {
    const double step_s = std::min(round_.now_s - std::exchange(round_.survey.round_s, round_.now_s), kLongestRoundS);
    std::vector<Driver> drivers;
    for (Scout& scout : round_.scouts) {
      if (scout.duty.conduct.wait) scout.duty.deadline_s += kShareOfWaitExcused * step_s;
      drivers.push_back(
          {scout.robot, scout.goal, scout.goal_state, scout.goal_failure, scout.duty.conduct, scout.available});
    }
    return {std::move(drivers), map_, step_s};
  }

  std::vector<Scout*> IdleScouts() {
    std::vector<Scout*> idle;
    for (Scout& scout : round_.scouts) {
      if (NeedsGoal(scout)) idle.push_back(&scout);
    }
    return idle;
  }

  std::vector<Tile> UpdateTerrain() {
    std::vector<Traveller> robots;
    for (const Scout& scout : round_.scouts) robots.push_back(scout.robot);
    const double limit_m = std::max(RoomLimitFor(FleetOf(round_), traffic_), options_.frontiers.min_opening_m);
    return UpdateTerrainFor(robots, map_, limit_m, round_.boundary, round_.survey.terrain);
  }

  // A large team's rounds follow one another at once, and the sweep alone serves for those between periods.
  std::vector<Point2> Detect(std::span<const Tile> changed) {
    const bool is_hurried = options_.sweep && round_.scouts.size() > kLargestUnhurriedTeam &&
                            round_.now_s < round_.survey.grown_s + options_.period_s;
    std::vector<Point2> points = is_hurried ? std::vector<Point2>() : GrowTrees();
    if (options_.sweep) {
      const std::vector<Point2> swept = round_.survey.sweep.Update(terrain_, changed, options_.frontiers);
      points.insert(points.end(), swept.begin(), swept.end());
    }
    return points;
  }

  std::vector<Point2> GrowTrees() {
    round_.survey.grown_s = round_.now_s;
    const int effort = round_.search_hard && !options_.sweep ? kHardSearchEffort : 1;
    RrtDetector rrt(map_, terrain_, options_.rrt, options_.frontiers, effort, round_.seed);
    std::vector<Point2> robots;
    for (Scout& scout : round_.scouts) {
      robots.push_back(scout.robot.position());
      rrt.GrowLocal(scout.duty.local_tree, robots.back());
    }
    rrt.GrowGlobal(round_.findings.global_tree, robots);
    return rrt.Merge(round_.findings.rrt_finds);
  }

  void Review(Scout& scout) {
    Traveller& robot = scout.robot;
    if (scout.goal) {
      robot.route = RemainderOf(ResolveGoal(map_.frames, *scout.goal).route, robot.position());
      if (const std::optional<LeaseEnd> end = ReviewLease(scout, round_, options_.frontiers)) Release(scout, *end);
    }
    robot.yielding = round_.now_s < scout.duty.yield_until_s;
    if (!robot.yielding) scout.duty.stranger.reset();
    const double room_m = terrain_.BoundedRoomAt(terrain_.layout().CellAt(robot.position()));
    if (!scout.duty.base && room_m >= robot.radius_m() + kBaseMarginM) {
      scout.duty.base = map_.frames.Anchor(map_.id, robot.position());
    }
  }

  void Release(Scout& scout, const LeaseEnd& end) {
    const Traveller& robot = scout.robot;
    if (!end.event.empty()) Record(scout, end.event, std::string(end.message));
    if (scout.duty.target && end.setback && scout.duty.touring.is_peeking) {
      scout.duty.touring.peeked_in_vain.push_back(*scout.duty.target);
    } else if (scout.duty.target && end.setback && !IsHeldUpByStop(scout)) {
      const Point2 target = map_.frames.Resolve(*scout.duty.target);
      round_.findings.attempts.push_back(
          MarkAttempt(robot.name, *end.setback, target, robot.position(), map_, terrain_));
    }
    if (end.setback == Setback::kCrowdedOut) {
      scout.duty.yield_until_s = round_.now_s + traffic_.yield_s;
      scout.duty.stranger.reset();
      if (const auto place = PlaceOfStranger(robot, FleetOf(round_))) {
        scout.duty.stranger = map_.frames.Anchor(map_.id, *place);
      }
    }
    TakeBackGoal(scout);
  }

  bool IsHeldUpByStop(const Scout& scout) const {
    return scout.goal_failure == GoalFailure::kBlockedByRobot &&
           std::ranges::any_of(round_.scouts, [&](const Scout& other) {
             return other.stopped && Distance(other.robot.map_from_body, scout.robot.map_from_body) < kTrafficRangeM;
           });
  }

  void BeginVisit(Scout& scout) {
    std::optional<Visit>& visit = scout.duty.visit;
    if (visit && visit->begun && !scout.goal) visit.reset();
    if (!visit || visit->begun) return;
    const CostGrid roads = RoadsOf(scout, round_, traffic_);
    const Disc host{map_.frames.Resolve(visit->host), visit->host_radius_m};
    const std::optional<View> view =
        FindViewOfRobot(host, map_.frames.Resolve(visit->side), scout.robot, roads, terrain_);
    if (!view) {
      visit.reset();
      return;
    }
    Record(scout, "meeting",
           absl::StrFormat("looks for a robot of another map at (%.1f, %.1f)", host.centre.x(), host.centre.y()));
    SendToView(*view, roads, scout, round_);
    scout.duty.target.reset();
    visit->begun = true;
  }

  // A robot that has never had room around it may be parked where it only just fits.
  Bidder BidderFor(const Scout& scout, const AttemptHistory& history) {
    Bidder bidder = BidderOn(RoadsOf(scout, round_, traffic_), scout.robot, history);
    if (!bidder.views.empty() || scout.duty.base || scout.robot.yielding) return bidder;
    return BidderOn(RoadsFor(scout.robot, FleetOf(round_), terrain_, {.clearance_m = 0}), scout.robot, history);
  }

  Bidder BidderOn(CostGrid roads, const Traveller& robot, const AttemptHistory& history) {
    Bidder bidder{.robot = robot, .roads = std::move(roads)};
    for (const Frontier& frontier : frontiers_) {
      const std::optional<View> view = FindView(frontier, robot, bidder.roads, terrain_, history, options_.frontiers);
      if (view) bidder.views.push_back(*view);
    }
    round_.open_frontiers = std::max(round_.open_frontiers.value_or(0), static_cast<int>(bidder.views.size()));
    return bidder;
  }

  void Allocate(const std::vector<Scout*>& idle, const AttemptHistory& history) {
    std::vector<Bidder> bidders;
    for (const Scout* scout : idle) bidders.push_back(BidderFor(*scout, history));
    std::vector<Claim> claims;
    for (const Scout& scout : round_.scouts) {
      if (!scout.goal || !scout.duty.target) continue;
      claims.push_back({map_.frames.Resolve(*scout.duty.target), scout.robot.capabilities.lidar_range_m});
    }
    const std::vector<std::optional<View>> views = MakeAllocator(options_)->Allocate(bidders, claims, terrain_);
    for (size_t i = 0; i < idle.size(); ++i) {
      if (views[i]) SendToView(*views[i], bidders[i].roads, *idle[i], round_);
    }
  }

  // Where robots all wait for one another, the one that has waited longest goes, and the rest will give way to it.
  void BreakStandOffs(const AttemptHistory& history) {
    std::vector<Scout*> idle = IdleScouts();
    std::ranges::stable_sort(idle, {}, [](const Scout* scout) { return scout->duty.yield_until_s; });
    for (Scout* scout : idle) {
      if (!scout->robot.yielding || HasTrafficNear(scout->robot, FleetOf(round_))) continue;
      scout->robot.yielding = false;
      scout->duty.yield_until_s = 0;
      Allocate({scout}, history);
    }
  }

  void Record(const Scout& scout, std::string_view kind, std::string message) {
    round_.events.push_back({.robot = scout.robot.name, .kind = std::string(kind), .message = std::move(message)});
  }

  // No robot would fit anywhere along it. Most are stretches of wall that were seen only at a grazing angle; a real gap
  // lets beams through, and so has a wider frontier behind it.
  bool IsCrack(const Frontier& frontier) const {
    return std::ranges::none_of(frontier.points, [&](const Point2& point) {
      const double room_m = terrain_.RoomAt(terrain_.layout().CellAt(point));
      return std::ranges::any_of(round_.scouts, [&](const Scout& scout) {
        return room_m >= scout.robot.capabilities.footprint.InnerRadius() + traffic_.clearance_m;
      });
    });
  }

  void Report(const AttemptHistory& history) {
    for (const Frontier& frontier : frontiers_) {
      const Point2& place = frontier.points.front();
      const std::optional<Setback> setback = history.SetbackAt(place);
      if (setback || !IsCrack(frontier)) round_.frontiers.push_back({map_.frames.Anchor(map_.id, place), setback});
    }
    double least_floor_m2 = kLeastFloorM2;
    for (const Scout& scout : round_.scouts) {
      round_.busy = round_.busy || (scout.available && (scout.goal || scout.robot.yielding || !scout.keyframes_in));
      least_floor_m2 += kPi * scout.robot.radius_m() * scout.robot.radius_m();
    }
    for (const Scout& scout : round_.scouts) {
      round_.busy = round_.busy || (scout.stopped && !BidderFor(scout, history).views.empty());
    }
    round_.blind = !round_.busy && !terrain_.HasFloor(least_floor_m2);
  }

  Round& round_;
  const MapSnapshot& map_;
  const Terrain& terrain_;
  const ExplorationOptions& options_;
  const TrafficOptions& traffic_;
  std::vector<Frontier> frontiers_;
};

}  // namespace

void PlanRound(Round& round, const ExplorationOptions& options, const TrafficOptions& traffic) {
  Planner(round, options, traffic).Run();
}

}  // namespace covey
