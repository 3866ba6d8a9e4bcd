#include "server/fleet/marshal.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kHeadwayM = 0.3;  // A robot that drives less has got nowhere.
constexpr double kOffRouteM = 0.15;
constexpr double kIncurableS = 15;     // A robot that is stalled for longer fails its goal.
constexpr double kQueueStandsS = 1.5;  // A robot that has queued for longer counts as blocked.
constexpr double kForgetDeadlockS = 30;

bool SaysBlocked(const Driver& driver) {
  return driver.goal && driver.goal_state == GoalState::kFailed && driver.goal_failure == GoalFailure::kBlockedByRobot;
}

std::string WordsFor(const Wait& wait, const Point2& place) {
  const std::string where = absl::StrFormat("(%.1f, %.1f)", place.x(), place.y());
  switch (wait.cause) {
    case Wait::Cause::kLane:
      return absl::StrFormat("waits at %s for %s to come through", where, wait.for_robot);
    case Wait::Cause::kDeadlock:
      return absl::StrFormat("backs out of a deadlock with %s, to %s", wait.for_robot, where);
    case Wait::Cause::kInTheWay:
      break;
  }
  return absl::StrFormat("moves aside to %s for %s", where, wait.for_robot);
}

}  // namespace

Marshal::Marshal(std::vector<Driver> drivers, const MapSnapshot& map, double step_s)
    : drivers_(std::move(drivers)), map_(map), step_s_(step_s), goals_aside_(drivers_.size()) {}

void Marshal::Begin() {
  for (const Driver& driver : drivers_) {
    Conduct& conduct = driver.conduct;
    // A reboot may have put the robot in another map.
    if (!driver.movable || (conduct.last_place && map_.frames.MapOf(*conduct.last_place) != map_.id)) {
      if (conduct.wait) driver.goal.reset();
      conduct = {};
    }
    RoadUser& user = users_.emplace_back(RoadUser{.robot = driver.robot, .movable = driver.movable});
    if (driver.goal) user.robot.route = RouteOf(driver.goal, driver.robot);
    if (driver.movable) NoteProgress(driver, user);
  }
  for (size_t index = 0; index < drivers_.size(); ++index) {
    if (drivers_[index].movable) GiveBackGoal(index);
  }
}

void Marshal::NoteProgress(const Driver& driver, RoadUser& user) const {
  Conduct& conduct = driver.conduct;
  const bool means_to_drive = driver.goal || (conduct.put_off && !conduct.wait);
  const Point2& position = driver.robot.position();
  conduct.stalled_s += step_s_;
  if (!means_to_drive || !conduct.last_place ||
      (map_.frames.Resolve(*conduct.last_place) - position).norm() > kHeadwayM) {
    conduct.last_place = map_.frames.Anchor(map_.id, position);
    conduct.stalled_s = 0;
  }
  if (conduct.wait) conduct.wait->lasted_s += step_s_;
  user.stalled_s = conduct.stalled_s;
  user.deadlocks = std::max(0.0, conduct.deadlocks - step_s_ / kForgetDeadlockS);
}

void Marshal::GiveBackGoal(size_t index) {
  const Driver& driver = drivers_[index];
  Conduct& conduct = driver.conduct;
  RoadUser& user = users_[index];
  if (SaysBlocked(driver) && user.stalled_s < kIncurableS && LengthOf(user.robot.route) > kHeadwayM) {
    const RoadUser* blocker = BlockerOf(user, users_);
    user.gave_up = blocker != nullptr && (blocker->movable || !blocker->robot.route.empty());
    if (user.gave_up) driver.goal_state = GoalState::kDriving;
  }
  if (!conduct.wait && !conduct.put_off) return;
  const bool has_ended = driver.goal_state == GoalState::kReached || driver.goal_state == GoalState::kFailed;
  if (!has_ended) goals_aside_[index] = driver.goal;
  user.gave_up = user.gave_up || (!conduct.wait && user.stalled_s > kQueueStandsS);
  driver.goal = std::exchange(conduct.put_off, std::nullopt);
  driver.goal_state = driver.goal ? GoalState::kDriving : GoalState::kNone;
}

void Marshal::End(const TerrainSource& terrain, const TrafficOptions& options, std::vector<Event>& events) {
  for (size_t index = 0; index < drivers_.size(); ++index) {
    const Driver& driver = drivers_[index];
    RoadUser& user = users_[index];
    user.robot.route = driver.robot.route;
    if (!driver.movable) continue;
    user.wait = driver.conduct.wait;
    user.wanted = RouteOf(driver.goal, driver.robot);
    // Round by round, this lays a trail back to the route that it has left.
    if (user.wait && driver.goal && (user.wanted.front() - driver.robot.position()).norm() > kOffRouteM) {
      user.wanted.insert(user.wanted.begin(), driver.robot.position());
    }
    user.robot.route = user.wait ? RouteOf(goals_aside_[index], driver.robot) : user.wanted;
  }
  SettleRightOfWay(users_, map_.grid, terrain, options);
  for (size_t index = 0; index < drivers_.size(); ++index) {
    const RoadUser& user = users_[index];
    const std::optional<Wait>& before = drivers_[index].conduct.wait;
    if (user.wait && (!before || before->for_robot != user.wait->for_robot)) {
      const Point2& place = user.robot.route.empty() ? user.robot.position() : user.robot.route.back();
      events.push_back({.robot = user.robot.name, .kind = "giving_way", .message = WordsFor(*user.wait, place)});
    }
    if (user.movable) Order(index);
  }
}

void Marshal::Order(size_t index) {
  const RoadUser& user = users_[index];
  std::optional<AnchoredGoal>& goal = drivers_[index].goal;
  Conduct& conduct = drivers_[index].conduct;
  conduct.wait = user.wait;
  conduct.deadlocks = user.deadlocks;
  if (goal && (user.wait || user.queues || user.has_new_route)) {
    const Goal own = ResolveGoal(map_.frames, *goal);
    goal = AnchorGoal(map_.frames, map_.id, user.wanted, own.yaw);
    goal->is_errand = own.is_errand;
  }
  if (user.wait || user.queues) {
    conduct.put_off = std::exchange(goal, goals_aside_[index]);
    if (user.has_new_route) goal.reset();
    if (user.has_new_route && user.wait && !user.robot.route.empty()) {
      goal = AnchorGoal(map_.frames, map_.id, user.robot.route, std::nullopt);
    }
  }
  if (goal && user.gave_up) goal->id = 0;  // A robot tries again only for a new goal.
}

std::vector<Point2> Marshal::RouteOf(const std::optional<AnchoredGoal>& goal, const Traveller& robot) const {
  return goal ? RemainderOf(ResolveGoal(map_.frames, *goal).route, robot.position()) : std::vector<Point2>();
}

}  // namespace covey
