#include "agent/control/navigator.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

#include "agent/control/clearance.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kShortestPeriodS = 0.02;
constexpr double kLongestPeriodS = 0.5;
constexpr double kMemoryBeyondHorizonM = 0.6;
constexpr double kProgressWindowM = 2;  // Short, so that a route that doubles back is not cut.
constexpr double kRouteAheadM = 0.5;

// Recovery forgets nothing that the body could meet while it turns or backs up blind.
constexpr double kNeverForgottenM = 0.6;
constexpr double kBackUpMps = 0.15;
constexpr double kBackUpS = 1.5;
constexpr double kTrustedAtStartM = 0.2;  // Enough for a robot with its nose to a wall to back off and turn.
constexpr double kCrowdedGapM = 0.4;

// A goal with no route is driven to in a straight line from `position`.
std::vector<Point2> RouteOf(const Goal& goal, const Point2& position) {
  if (goal.route.size() < 2) return {position, goal.position};
  return goal.route;
}

}  // namespace

void NavigationOptions::Declare(const OptionTable& table) {
  table.Add("goal_tolerance_m", goal_tolerance_m, 0.03, 2, "A robot this near to its goal has arrived.");
  table.Add("goal_tolerance_rad", goal_tolerance_rad, 0.02, 3.2, "How nearly it must then face the goal's way.");
  planning.Declare(table.Section("planning"));
  dwa.Declare(table.Section("dwa"));
  recovery.Declare(table.Section("recovery"));
  safety.Declare(table.Section("safety"));
}

Navigator::Navigator(const NavigationOptions& options, const RobotProfile& profile)
    : options_(options),
      profile_(profile),
      memory_(options.planning.horizon_m + profile.footprint.OuterRadius() + kMemoryBeyondHorizonM),
      seen_floor_(profile, options.safety.margin_m),
      local_planner_(options.dwa, profile),
      gate_(options.safety, profile) {}

DriveCommand Navigator::Drive(const SensorFrame& frame, const Pose2& local_from_body, const std::optional<Goal>& goal,
                              std::span<const NearbyRobot> neighbours) {
  const Motion motion = MotionAt(frame, local_from_body);
  time_s_ = frame.time_s;
  last_command_ = {};
  if (!goal) {
    report_ = {};
  } else if (goal->id != report_.id) {
    report_ = {.id = goal->id, .state = GoalState::kDriving};
    trip_ = Trip{.ladder = {options_.recovery, time_s_, local_from_body}, .start = local_from_body.position()};
  }
  if (report_.state != GoalState::kDriving) return {};

  gate_.Watch(frame);
  memory_.Update(frame, local_from_body);
  memory_.ForgetUnder(profile_.footprint, local_from_body);
  movers_.Update(frame, local_from_body);
  const std::vector<NearbyRobot> robots = movers_.Join(neighbours);
  std::vector<Point2> obstacles = UnseenOutlines(robots, local_from_body, profile_.lidars);
  std::ranges::copy(memory_.points(), std::back_inserter(obstacles));
  Plan(*goal, local_from_body.position(), {obstacles, robots});

  // A path may lead over unknown floor, but the robot looks before it drives there.
  std::ranges::copy(seen_floor_.Update(frame, local_from_body), std::back_inserter(obstacles));
  const Surroundings surroundings{obstacles, robots};
  last_command_ = gate_.Limit(Pursue(*goal, motion, surroundings), motion, surroundings);
  return {last_command_};
}

Motion Navigator::MotionAt(const SensorFrame& frame, const Pose2& local_from_body) const {
  const BodyState now{local_from_body, frame.velocity};
  return {.now = now,
          .at_reply = Advance(now, last_command_, profile_.drive.command_delay_s, profile_.drive),
          .period_s = std::clamp(frame.time_s - time_s_, kShortestPeriodS, kLongestPeriodS)};
}

Twist2 Navigator::Pursue(const Goal& goal, const Motion& motion, const Surroundings& surroundings) {
  Trip& trip = *trip_;
  const Pose2& pose = motion.now.local_from_body;

  const bool at_end = (trip.path.corners.back() - pose.position()).norm() < options_.goal_tolerance_m;
  trip.arrived = trip.arrived || (at_end && trip.path.ends_at_goal);
  const Remedy remedy = trip.ladder.Update(time_s_, pose, trip.progress_m);
  if (trip.arrived) return Arrive(goal, motion, remedy != Remedy::kNone);

  Recover(remedy, goal, pose, surroundings);
  if (report_.state == GoalState::kFailed) return {};
  if (time_s_ < trip.manoeuvre.until_s) {
    return trip.manoeuvre.yaw ? TurnTo(*trip.manoeuvre.yaw, motion) : Twist2{.vx = -kBackUpMps};
  }
  if (at_end) return {};
  return local_planner_.Steer(
      {motion, trip.path.corners, surroundings.obstacles, options_.safety.margin_m, trip.path.narrows});
}

void Navigator::Plan(const Goal& goal, const Point2& position, const Surroundings& surroundings) {
  Trip& trip = *trip_;
  if (trip.arrived) return;
  if (trip.planned_s && time_s_ - *trip.planned_s < options_.planning.period_s - kShortestPeriodS / 2) return;
  const std::vector<Point2> route = RouteOf(goal, trip.start);
  // The first look is along the whole route, since the robot may have driven far while it was on its way.
  const double until_m = trip.planned_s ? trip.progress_m + kProgressWindowM : LengthOf(route);
  trip.progress_m = ProgressAlong(route, position, trip.progress_m, until_m);
  trip.path = RepairRoute(route, trip.progress_m, position, surroundings, profile_.footprint, options_.planning);
  trip.planned_s = time_s_;
}

void Navigator::Recover(Remedy remedy, const Goal& goal, const Pose2& local_from_body,
                        const Surroundings& surroundings) {
  if (remedy == Remedy::kNone) return;
  Trip& trip = *trip_;
  const Point2& position = local_from_body.position();
  const double radius_m = profile_.footprint.OuterRadius();
  const bool crowded = std::ranges::any_of(surroundings.robots, [&](const NearbyRobot& robot) {
    return (robot.position - position).norm() < radius_m + robot.radius_m + kCrowdedGapM;
  });
  const Clearance clearance(profile_.footprint, surroundings.obstacles, position, kTrustedAtStartM);
  const GoalFailure obstruction = trip.path.obstruction;
  const auto fail = [&](GoalFailure failure) { report_ = {goal.id, GoalState::kFailed, failure}; };

  // Only the server can settle who gives way, and backing up opens no path that is shut.
  if (obstruction == GoalFailure::kBlockedByRobot || (crowded && remedy > Remedy::kForget)) {
    fail(GoalFailure::kBlockedByRobot);
  } else if (obstruction != GoalFailure::kNone && remedy >= Remedy::kBackUp) {
    fail(obstruction);
  } else if (remedy == Remedy::kForget) {
    memory_.ForgetBeyond(position, radius_m + kNeverForgottenM);
  } else if (remedy == Remedy::kTurn) {
    if (clearance.GapToTurnAt(position) < options_.safety.margin_m) return;
    const double yaw = Bearing(PointAlong(RouteOf(goal, trip.start), trip.progress_m + kRouteAheadM) - position);
    const double turn_s = std::abs(WrapAngle(yaw - local_from_body.yaw())) / profile_.drive.max_turn_rate_rps;
    trip.manoeuvre = {.yaw = yaw, .until_s = time_s_ + 2 * turn_s};
  } else if (remedy == Remedy::kBackUp) {
    const bool is_shut_in = clearance.GapAt(local_from_body * Pose2(kTrustedAtStartM, 0, 0), 1) < 0;
    if (is_shut_in) seen_floor_.TrustStart(radius_m + kTrustedAtStartM);
    trip.manoeuvre = {.until_s = time_s_ + kBackUpS};
  } else {
    fail(GoalFailure::kNoProgress);
  }
}

Twist2 Navigator::Arrive(const Goal& goal, const Motion& motion, bool stalled) {
  if (!goal.yaw || std::abs(WrapAngle(*goal.yaw - motion.now.local_from_body.yaw())) < options_.goal_tolerance_rad) {
    const Twist2& velocity = motion.now.velocity;
    const double overshoot = velocity.wz * velocity.wz / (2 * profile_.drive.max_turn_acceleration_rps2);
    if (!goal.yaw || overshoot < options_.goal_tolerance_rad) report_.state = GoalState::kReached;
    return {};
  }
  if (stalled) report_ = {goal.id, GoalState::kFailed, GoalFailure::kNoProgress};
  return TurnTo(*goal.yaw, motion);
}

Twist2 Navigator::TurnTo(double yaw, const Motion& motion) const {
  return {.wz = TurnRateFor(WrapAngle(yaw - motion.at_reply.local_from_body.yaw()), profile_.drive)};
}

}  // namespace covey
