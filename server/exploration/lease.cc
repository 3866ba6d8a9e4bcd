#include "server/exploration/lease.h"

#include <algorithm>

#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kSeenRadiusM = 0.3;
constexpr double kAsGoodAsThereM = 0.3;
// Generous, since a robot that is stuck says so itself; this is for one that circles or never answers.
constexpr double kBaseLeaseS = 40;
constexpr double kLeasePerDrivingTime = 3;
constexpr double kLeastSpeedMps = 0.05;

LeaseEnd EndOf(GoalFailure failure) {
  switch (failure) {
    case GoalFailure::kBlockedByRobot:
      return {"goal_failed", "another robot is in the way", Setback::kCrowdedOut};
    case GoalFailure::kGoalInObstacle:
      return {"goal_failed", "its goal is in an obstacle", Setback::kNotReached};
    case GoalFailure::kNoPath:
      return {"goal_failed", "found no path to its goal", Setback::kNotReached};
    case GoalFailure::kSensorSilent:
      return {"goal_failed", "a sensor has fallen silent", Setback::kNotReached};
    case GoalFailure::kNoProgress:
    case GoalFailure::kNone:
      break;
  }
  return {"goal_failed", "made no progress towards its goal", Setback::kNotReached};
}

}  // namespace

double LeaseSeconds(std::span<const Point2> route, const Capabilities& robot) {
  return kBaseLeaseS + kLeasePerDrivingTime * LengthOf(route) / std::max(robot.max_speed_mps, kLeastSpeedMps);
}

std::optional<LeaseEnd> ReviewLease(const Scout& scout, const Round& round, const FrontierOptions& options) {
  const Terrain& terrain = round.survey.terrain;
  // What the map explains is no setback, so ask it first.
  const std::optional<AnchoredPoint>& target = scout.duty.target;
  if (target && !FrontierIn({round.map->frames.Resolve(*target), kSeenRadiusM}, terrain, options)) return LeaseEnd{};
  if (IsRouteCut(scout.robot, terrain)) return LeaseEnd{};

  if (scout.keyframes_in && (scout.goal_state == GoalState::kReached || scout.goal_state == GoalState::kFailed)) {
    const bool is_there = (scout.robot.route.back() - scout.robot.position()).norm() < kAsGoodAsThereM;
    if (scout.goal_state == GoalState::kFailed && !is_there) return EndOf(scout.goal_failure);
    if (scout.duty.touring.is_peeking) return LeaseEnd{.setback = Setback::kNotSeen};
    return LeaseEnd{"goal_reached", target ? "arrived, and saw nothing new" : "arrived", Setback::kNotSeen};
  }
  if (round.now_s > scout.duty.deadline_s) {
    return LeaseEnd{"goal_failed", "took too long over its goal", Setback::kNotReached};
  }
  return std::nullopt;
}

}  // namespace covey
