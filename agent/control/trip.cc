#include "agent/control/trip.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/control/clearance.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kJitterS = 0.01;
constexpr double kProgressWindowM = 2;  // Short, so that a route that doubles back is not cut.
constexpr double kRouteAheadM = 0.5;

constexpr double kSameLengthM = 1e-3;
constexpr double kSureS = 1;
constexpr double kInViewRad = 0.6;
constexpr double kBetweenLooksM = 0.5;

constexpr double kBackUpMps = 0.15;
constexpr double kBackUpS = 1.5;
constexpr double kShutInM = 0.2;
constexpr double kCrowdedGapM = 0.4;
constexpr double kBerthM = 0.045;

Steering Failure(GoalFailure failure) { return {.state = GoalState::kFailed, .failure = failure}; }

// The gate keeps more from what moves than from a wall, and a planner that did not know would stand at a gap beside a
// person for ever. These points lie that much outside whatever moves.
std::vector<Point2> Berths(const Surroundings& surroundings) {
  std::vector<Point2> berths;
  for (const Point2& point : surroundings.obstacles) {
    const auto mover =
        std::ranges::find_if(surroundings.robots, [&](const NearbyRobot& one) { return one.MayCover(point); });
    if (mover != surroundings.robots.end())
      berths.emplace_back(point + (point - mover->position).normalized() * kBerthM);
  }
  return berths;
}

std::vector<Point2> Joined(std::span<const Point2> some, std::span<const Point2> others) {
  std::vector<Point2> all(some.begin(), some.end());
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

}  // namespace

Trip::Trip(const GoalTolerance& tolerance, const PlanningOptions& planning, const RecoveryOptions& recovery,
           RobotProfile profile, std::unique_ptr<LocalPlanner> local_planner, const Situation& at_start)
    : tolerance_(tolerance),
      planning_(planning),
      profile_(std::move(profile)),
      local_planner_(std::move(local_planner)),
      ladder_(recovery, at_start.time_s, at_start.motion.now.local_from_body),
      start_(at_start.motion.now.local_from_body.position()) {}

Steering Trip::Steer(const Goal& goal, const Situation& situation) {
  const Motion& motion = situation.motion;
  const Pose2& pose = motion.now.local_from_body;
  const std::vector<Point2> berths = goal.is_errand ? Berths(situation.surroundings) : std::vector<Point2>();
  if (!arrived_) Plan(goal, situation, berths);

  const bool at_end = (path_.corners.back() - pose.position()).norm() < tolerance_.position_m;
  arrived_ = arrived_ || (at_end && path_.ends_at_goal);
  const Remedy remedy = ladder_.Update(situation.time_s, pose, gained_m_);
  if (arrived_) return Arrive(goal, motion, remedy != Remedy::kNone);

  if (goal.is_errand && goal_covered_s_ && situation.time_s - *goal_covered_s_ >= kSureS) {
    return Failure(GoalFailure::kGoalInObstacle);
  }
  Steering steering = Recover(remedy, situation);
  if (steering.state == GoalState::kFailed) return steering;
  if (situation.time_s < manoeuvre_.until_s) {
    steering.velocity = manoeuvre_.yaw ? TurnTo(*manoeuvre_.yaw, motion) : Twist2{.vx = -kBackUpMps};
  } else if (!at_end) {
    const std::vector<Point2> obstacles = Joined(situation.hazards, berths);
    steering.velocity = local_planner_->Steer({.motion = motion,
                                               .path = path_.corners,
                                               .obstacles = obstacles,
                                               .margin_m = situation.margin_m,
                                               .narrows = path_.narrows,
                                               .movers = situation.surroundings.robots,
                                               .speed_limit_mps = profile_.drive.max_speed_mps,
                                               .look_at = look_at_,
                                               .headway_s = situation.headway_s});
  }
  return steering;
}

// The server may send a new route to the same goal. One that is as long as the last has only moved with the map.
void Trip::Follow(std::vector<Point2> route, const Point2& position) {
  const bool is_new = route_.empty() || std::abs(LengthOf(route) - LengthOf(route_)) > kSameLengthM;
  const double before_m = progress_m_;
  progress_m_ = ProgressAlong(is_new ? route_ : route, position, progress_m_, progress_m_ + kProgressWindowM);
  gained_m_ += progress_m_ - before_m;
  route_ = std::move(route);
  // The first look is along the whole route, since the robot may have driven far while it was on its way.
  if (is_new) progress_m_ = ProgressAlong(route_, position, 0, LengthOf(route_));
}

void Trip::Plan(const Goal& goal, const Situation& situation, std::span<const Point2> berths) {
  if (planned_s_ && situation.time_s - *planned_s_ < planning_.period_s - kJitterS) return;
  planned_s_ = situation.time_s;
  const Point2& position = situation.motion.now.local_from_body.position();
  // A goal with no route is driven to in a straight line.
  Follow(goal.route.size() < 2 ? std::vector{start_, goal.position} : goal.route, position);
  const std::vector<Point2> obstacles = Joined(situation.surroundings.obstacles, berths);
  const Surroundings surroundings{obstacles, situation.surroundings.robots};
  path_ = goal.is_errand ? PlanErrand(route_, progress_m_, position, path_.corners, surroundings, profile_, planning_)
                         : RepairRoute(route_, progress_m_, position, surroundings, profile_.footprint, planning_);
  goal_covered_s_ = goal_covered_s_.value_or(situation.time_s);
  if (path_.obstruction != GoalFailure::kGoalInObstacle) goal_covered_s_.reset();
  if (situation.where_to_look) look_at_ = situation.where_to_look(path_.corners);
  if (look_at_ && profile_.drive.type != DriveType::kOmnidirectional) TurnToLook(situation);
}

// A robot that cannot look aside as it drives stops to do it.
void Trip::TurnToLook(const Situation& situation) {
  const Pose2& pose = situation.motion.now.local_from_body;
  const double yaw = Bearing(*look_at_ - pose.position());
  const double turn = std::abs(WrapAngle(yaw - pose.yaw()));
  if (turn < kInViewRad || (looked_from_ && (*looked_from_ - pose.position()).norm() < kBetweenLooksM)) return;
  looked_from_ = pose.position();
  manoeuvre_ = {.yaw = yaw, .until_s = situation.time_s + 2 * turn / profile_.drive.max_turn_rate_rps};
}

Steering Trip::Recover(Remedy remedy, const Situation& situation) {
  if (remedy == Remedy::kNone) return {};
  const Pose2& pose = situation.motion.now.local_from_body;
  const Point2& position = pose.position();
  const bool crowded = std::ranges::any_of(situation.surroundings.robots, [&](const NearbyRobot& robot) {
    return (robot.position - position).norm() < profile_.footprint.OuterRadius() + robot.radius_m + kCrowdedGapM;
  });
  // Only the server can settle who gives way, and backing up opens no path that is shut.
  if (path_.obstruction == GoalFailure::kBlockedByRobot || (crowded && remedy > Remedy::kForget)) {
    return Failure(GoalFailure::kBlockedByRobot);
  }
  if (path_.obstruction != GoalFailure::kNone && remedy >= Remedy::kBackUp) return Failure(path_.obstruction);

  const Clearance clearance(profile_.footprint, situation.hazards, position, kShutInM);
  if (remedy == Remedy::kForget) {
    forgot_everything_ = false;
    return {.forget = Forget::kStale};
  }
  if (remedy == Remedy::kTurn) {
    if (clearance.GapToTurnAt(position) < situation.margin_m) return {};
    const double yaw = Bearing(PointAlong(route_, progress_m_ + kRouteAheadM) - position);
    const double turn_s = std::abs(WrapAngle(yaw - pose.yaw())) / profile_.drive.max_turn_rate_rps;
    manoeuvre_ = {.yaw = yaw, .until_s = situation.time_s + 2 * turn_s};
    return {};
  }
  if (remedy == Remedy::kBackUp) {
    manoeuvre_ = {.until_s = situation.time_s + kBackUpS};
    const bool is_shut_in = clearance.GapAt(pose * Pose2(kShutInM, 0, 0), 1) < 0;
    return {.forget = is_shut_in ? Forget::kBlindStart : Forget::kNothing};
  }
  if (!std::exchange(forgot_everything_, true)) return {.forget = Forget::kEverything};
  return Failure(GoalFailure::kNoProgress);
}

Steering Trip::Arrive(const Goal& goal, const Motion& motion, bool stalled) const {
  if (!goal.yaw) return {.state = GoalState::kReached};
  if (std::abs(WrapAngle(*goal.yaw - motion.now.local_from_body.yaw())) < tolerance_.yaw_rad) {
    const Twist2& velocity = motion.now.velocity;
    const double overshoot = velocity.wz * velocity.wz / (2 * profile_.drive.max_turn_acceleration_rps2);
    return {.state = overshoot < tolerance_.yaw_rad ? GoalState::kReached : GoalState::kDriving};
  }
  if (stalled) return Failure(GoalFailure::kNoProgress);
  return {.velocity = TurnTo(*goal.yaw, motion)};
}

Twist2 Trip::TurnTo(double yaw, const Motion& motion) const {
  return {.wz = TurnRateFor(WrapAngle(yaw - motion.at_reply.local_from_body.yaw()), profile_.drive)};
}

}  // namespace covey
