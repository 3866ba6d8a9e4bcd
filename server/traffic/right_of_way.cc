#include "server/traffic/right_of_way.h"

#include <algorithm>
#include <utility>

#include "server/traffic/detour.h"
#include "server/traffic/give_way.h"
#include "server/traffic/lanes.h"
#include "server/traffic/waiting_place.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kCloseAheadM = 1;     // Between the bodies, for a robot that is on the route...
constexpr double kCloseBesideM = 0.4;  // ...and for one that is anywhere but behind.
constexpr double kBrushM = 0.1;
constexpr double kStalledS = 3.5;  // Longer than it takes to turn round.
constexpr double kLongStalledS = 7;
constexpr double kLongestWaitS = 90;
constexpr double kWaitForStillS = 8;  // For a robot that stands, and takes no orders from here.
constexpr double kKeptTurnS = 8;      // A robot that waits does not go first for a lead of less.
constexpr double kWorthADetourS = 3;
constexpr double kSettingOutAheadM = 2;
constexpr double kSameWayDot = 0.5;
constexpr double kThereM = 0.12;
constexpr double kDeepInLaneM = 0.4;  // From nearer than this to its end, a robot has to back away from a lane.

// What counts against a robot, in metres, when one of several has to back out.
constexpr double kShutInCostM = 10;  // The other's goal would shut it in.
constexpr double kCarCostM = 10;
constexpr double kRepeatCostM = 2;  // For each deadlock that it has lately backed out of, since that did not help.

Traveller Wanting(const RoadUser& user) {
  Traveller robot = user.robot;
  robot.route = user.wanted;
  return robot;
}

bool IsOnRouteOf(const Traveller& other, const Traveller& robot, const Point2& place) {
  const Traveller there = {.name = robot.name, .capabilities = robot.capabilities, .map_from_body = Pose2(place, 0)};
  return IsInTheWay(there, {&other, 1});
}

// Whether `robot`, were it to set out, would cross or face `other`, or stop in its way.
bool WouldHinder(const Traveller& robot, const Traveller& other) {
  if (other.route.size() < 2) return false;
  const double route_m = LengthOf(robot.route);
  const auto is_ahead_of_other = [&](const Point2& place) {
    return IsOnRouteOf(other, robot, place) && ProgressAlong(other.route, place, 0, HUGE_VAL) > 0;
  };
  if (route_m < kTrafficRangeM && is_ahead_of_other(robot.route.back())) return true;
  for (int step = 0; step * kBrushM < std::min(route_m, kSettingOutAheadM); ++step) {
    const Point2 place = PointAlong(robot.route, step * kBrushM);
    const Point2 others_heading = HeadingAlong(other.route, ProgressAlong(other.route, place, 0, HUGE_VAL));
    if (is_ahead_of_other(place) && others_heading.dot(HeadingAlong(robot.route, step * kBrushM)) < kSameWayDot) {
      return true;
    }
  }
  return false;
}

bool IsMovingAside(const RoadUser& user) { return user.wait && !user.robot.route.empty(); }

bool IsStalled(const RoadUser& user) {
  return user.gave_up || (user.stalled_s > kStalledS && (!user.wait || user.wait->lasted_s > kStalledS));
}

// One robot's way out of another's way.
struct Concession {
  RoadUser* user = nullptr;
  const RoadUser* to = nullptr;
  WayAside way;
};

class Referee {
 public:
  Referee(std::span<RoadUser> users, const OccupancyGrid& map, const TerrainSource& terrain,
          const TrafficOptions& options)
      : users_(users), map_(map), terrain_(terrain), options_(options) {}

  void Run() {
    for (const auto step :
         {&Referee::EndWait, &Referee::TakeTurns, &Referee::BreakDeadlock, &Referee::ClearTheWay, &Referee::Queue}) {
      for (RoadUser& user : users_) {
        if (user.movable) (this->*step)(user);
      }
    }
  }

 private:
  void EndWait(RoadUser& user) {
    if (!user.wait || GoesOnWaiting(user)) return;
    user.wait.reset();
    user.gave_up = false;
    user.has_new_route = true;
    user.robot.route = user.wanted;
    if (user.wanted.empty()) return;
    std::vector<Point2> route = RouteRejoined(user.robot, terrain_(), options_);
    if (!route.empty()) user.robot.route = user.wanted = std::move(route);
  }

  bool GoesOnWaiting(const RoadUser& user) const {
    const Wait& wait = *user.wait;
    const RoadUser* other = Named(wait.for_robot);
    if (other == nullptr || other->robot.route.empty() || wait.lasted_s > kLongestWaitS) return false;
    if (!other->movable && other->robot.standing && wait.lasted_s > kWaitForStillS) return false;
    if (user.wanted.empty()) return IsMovingAside(user);
    const Traveller robot = Wanting(user);
    const std::optional<Meeting> meeting = MeetingInLane(robot, other->robot, map_);
    if (meeting && WaitAt(*meeting, robot, other->robot) > 0 && LeadAt(*meeting, robot, other->robot) < kKeptTurnS) {
      return true;
    }
    return wait.cause != Wait::Cause::kLane && WouldHinder(robot, other->robot);
  }

  void TakeTurns(RoadUser& user) {
    for (RoadUser& other : users_) {
      if (user.wait) return;
      if (!other.movable && other.robot.standing) continue;
      const std::optional<Meeting> meeting = MeetingInLane(user.robot, other.robot, map_);
      if (!meeting || WaitAt(*meeting, user.robot, other.robot) <= 0) continue;
      if (meeting->AreBothInside()) {
        BackOneOut(user, other);
      } else if (IsMovingAside(other) || LeadAt(*meeting, user.robot, other.robot) < 0) {
        if (!GoRound(*meeting, user, other) && IsAboutToEnter(*meeting, user.robot)) WaitAtLane(*meeting, user, other);
      }
    }
  }

  bool GoRound(const Meeting& meeting, RoadUser& user, const RoadUser& other) {
    const double wait_s = WaitAt(meeting, user.robot, other.robot);
    if (wait_s < kWorthADetourS || user.robot.capabilities.min_turn_radius_m > 0) return false;
    Traveller robot = user.robot;
    robot.route = RouteRoundLane(meeting, robot, terrain_(), options_);
    const double extra_m = LengthOf(robot.route) - LengthOf(user.robot.route);
    const auto meets = [&](const RoadUser& one) { return MeetingInLane(robot, one.robot, map_).has_value(); };
    if (robot.route.empty() || extra_m > wait_s * robot.capabilities.max_speed_mps) return false;
    if (std::ranges::any_of(users_, meets)) return false;
    user.robot.route = user.wanted = robot.route;
    user.has_new_route = true;
    return true;
  }

  void WaitAtLane(const Meeting& meeting, RoadUser& user, RoadUser& other) {
    std::optional<Point2> mouth;
    if (meeting.own_m > kDeepInLaneM) mouth = PointAlong(user.robot.route, meeting.own_m);
    Concession concession = ConcessionOf(user, other, mouth);
    const bool is_awkward = concession.way.cost_m > kShutInCostM;
    if (is_awkward && !IsMovingAside(other)) concession = Cheaper(std::move(concession), ConcessionOf(other, user));
    Make(std::move(concession), Wait::Cause::kLane);
  }

  // Those behind a robot that backs out must back out too, or two files would push one another to and fro.
  void BackOneOut(RoadUser& user, RoadUser& other) {
    const auto rank = [&](const RoadUser& one) { return IsMovingAside(one) ? 2 : static_cast<int>(IsWaitedFor(one)); };
    RoadUser& lower = rank(user) <= rank(other) ? user : other;
    RoadUser& higher = &lower == &user ? other : user;
    Concession concession = ConcessionOf(lower, higher);
    if (rank(user) == rank(other) || concession.way.route.empty()) {
      concession = Cheaper(std::move(concession), ConcessionOf(higher, lower));
    }
    Make(std::move(concession), Wait::Cause::kLane);
  }

  // Follows who blocks whom. If that leads back to `user`, the robot of the ring that can most easily do so backs out.
  void BreakDeadlock(RoadUser& user) {
    if (!IsStalled(user) || user.has_new_route) return;
    std::vector<RoadUser*> chain = {&user};
    RoadUser* next = Blocker(user);
    for (; next != nullptr && std::ranges::find(chain, next) == chain.end(); next = Blocker(*next)) {
      if (next->has_new_route || (IsMovingAside(*next) && !IsStalled(*next))) return;
      chain.push_back(next);
    }
    Concession best;
    if (next == &user) {
      for (size_t i = 0; i < chain.size(); ++i) {
        best = Cheaper(std::move(best), ConcessionOf(*chain[(i + 1) % chain.size()], *chain[i]));
      }
    } else if (chain.size() > 1 && user.stalled_s > kLongStalledS && IsStalled(*chain[1]) && !user.wait) {
      best = ConcessionOf(user, *chain[1]);  // The robot ahead may lack the room to turn.
    }
    Make(std::move(best), Wait::Cause::kDeadlock);
  }

  // For a robot that stands, with or without a goal.
  void ClearTheWay(RoadUser& user) {
    if (!user.robot.route.empty()) return;
    const auto other = std::ranges::find_if(users_, [&](const RoadUser& one) {
      return IsInTheWay(user.robot, {&one.robot, 1}) || (IsStalled(one) && Blocker(one) == &user);
    });
    if (other == users_.end()) return;
    const std::optional<Wait> before = user.wait;
    Make(ConcessionOf(user, *other), Wait::Cause::kInTheWay);
    if (before) user.wait = before;
  }

  void Queue(RoadUser& user) {
    if (user.wait || user.stalled_s > kStalledS) return;
    const RoadUser* ahead = user.gave_up ? Blocker(user) : nullptr;
    const auto goes_in_first = [&](const RoadUser& one) {
      return !one.queues && one.stalled_s < kStalledS && MustFallInBehind(one.robot, user.robot, map_);
    };
    user.queues =
        (ahead != nullptr && ahead->robot.standing && !ahead->wait) || std::ranges::any_of(users_, goes_in_first);
  }

  Concession ConcessionOf(RoadUser& user, const RoadUser& to, const std::optional<Point2>& mouth = std::nullopt) const {
    if (!user.movable) return {};
    const auto waits_for = [](const RoadUser& one, const RoadUser& other) {
      return one.wait && one.wait->for_robot == other.robot.name;
    };
    std::vector<Passer> others;
    for (const RoadUser& other : users_) {
      if (&other == &user) continue;
      const bool goes_first = &other == &to || IsMovingAside(other) || waits_for(to, other) || waits_for(user, other);
      others.push_back({&other.robot, goes_first, other.movable && &other != &to});
    }
    WayAside way = FindWaitingPlace(user.robot, others, mouth, terrain_(), options_);
    if (way.route.empty()) return {};
    const Point2& goal = to.robot.route.empty() ? to.robot.position() : to.robot.route.back();
    const Point2 nearest = PointAlong(way.route, ProgressAlong(way.route, goal, 0, HUGE_VAL));
    if ((nearest - goal).norm() < user.robot.radius_m() + to.robot.radius_m()) way.cost_m += kShutInCostM;
    if (user.robot.capabilities.min_turn_radius_m > 0) way.cost_m += kCarCostM;
    way.cost_m += kRepeatCostM * user.deadlocks;
    return {&user, &to, std::move(way)};
  }

  static Concession Cheaper(Concession one, Concession other) {
    return other.way.cost_m < one.way.cost_m ? std::move(other) : std::move(one);
  }

  void Make(Concession concession, Wait::Cause cause) {
    if (concession.way.route.empty()) return;
    RoadUser& user = *concession.user;
    user.wait = {.cause = cause, .for_robot = concession.to->robot.name};
    user.robot.route = std::move(concession.way.route);
    if (LengthOf(user.robot.route) < kThereM) user.robot.route.clear();
    user.has_new_route = true;
    user.gave_up = false;
    if (cause == Wait::Cause::kDeadlock) ++user.deadlocks;
  }

  bool IsWaitedFor(const RoadUser& user) const {
    return std::ranges::any_of(users_,
                               [&](const RoadUser& one) { return one.wait && one.wait->for_robot == user.robot.name; });
  }

  const RoadUser* Named(const std::string& name) const {
    const auto found = std::ranges::find_if(users_, [&](const RoadUser& one) { return one.robot.name == name; });
    return found == users_.end() ? nullptr : &*found;
  }

  RoadUser* Blocker(const RoadUser& user) const {
    const RoadUser* blocker = BlockerOf(user, users_);
    return blocker == nullptr ? nullptr : &users_[blocker - users_.data()];
  }

  std::span<RoadUser> users_;
  const OccupancyGrid& map_;
  const TerrainSource& terrain_;
  const TrafficOptions& options_;
};

}  // namespace

void SettleRightOfWay(std::span<RoadUser> users, const OccupancyGrid& map, const TerrainSource& terrain,
                      const TrafficOptions& options) {
  Referee(users, map, terrain, options).Run();
}

const RoadUser* BlockerOf(const RoadUser& user, std::span<const RoadUser> users) {
  const Traveller& robot = user.robot;
  if (robot.route.size() < 2) return nullptr;
  const Point2 heading = PointAlong(robot.route, 2 * robot.radius_m()) - robot.route.front();
  const RoadUser* nearest = nullptr;
  double least_m = kCloseAheadM;
  for (const RoadUser& other : users) {
    const Point2 towards = other.robot.position() - robot.position();
    const double gap_m = towards.norm() - robot.radius_m() - other.robot.radius_m();
    if (&other == &user || gap_m >= least_m || towards.dot(heading) <= 0) continue;
    if (gap_m > kCloseBesideM && !IsInTheWay(other.robot, {&robot, 1})) continue;
    least_m = gap_m;
    nearest = &other;
  }
  return nearest;
}

}  // namespace covey
