#include "agent/control/local/pace.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "agent/control/ground_speed.h"

namespace covey {
namespace {

constexpr double kTailSwingM = 0.004;  // Towards a wall, when the robot steers away from it.
constexpr double kSlowestPaceMps = 0.08;
constexpr double kPaceStepS = 0.05;
constexpr double kAsNearM = 1e-6;  // Rounding only: a robot that is stuck would creep this much nearer at each step.
constexpr size_t kMostPaceSteps = 200;

Twist2 ShareOf(const Twist2& velocity, double share) {
  return {share * velocity.vx, share * velocity.vy, share * velocity.wz};
}

// Where the body goes if it follows `command` for one period and then brakes.
std::vector<Pose2> WayToStop(const Twist2& command, const Motion& motion, const DriveLimits& drive) {
  BodyState state = Advance(motion.at_reply, command, motion.period_s, drive);
  std::vector<Pose2> poses = {state.local_from_body};
  while ((GroundSpeed(state.velocity) != 0 || state.velocity.wz != 0) && poses.size() < kMostPaceSteps) {
    state = Advance(state, {}, kPaceStepS, drive);
    poses.push_back(state.local_from_body);
  }
  return poses;
}

double LeastGapAlong(std::span<const Pose2> poses, const Point2& point, const BodyOutline& outline, double limit_m) {
  for (const Pose2& pose : poses)
    limit_m = std::min(limit_m, outline.GapTo(pose.Unrotate(point - pose.position()), limit_m));
  return limit_m;
}

}  // namespace

bool IsUnderControl(const BodyState& state, const DriveLimits& drive) {
  constexpr double kLeewayMps = 1;
  constexpr double kLeewayRps = 3;
  return state.local_from_body.IsFinite() && std::isfinite(state.steering_angle) &&
         GroundSpeed(state.velocity) < drive.max_speed_mps + kLeewayMps &&
         std::abs(state.velocity.wz) < drive.max_turn_rate_rps + kLeewayRps;
}

double TopSpeed(const LocalProblem& problem, const DriveLimits& drive, bool reversing) {
  return std::clamp(problem.speed_limit_mps, 0.0, reversing ? drive.max_reverse_speed_mps : drive.max_speed_mps);
}

double GapToKeep(const GapField& field, const LocalProblem& problem) {
  const double gap_m = field.GapAt(problem.motion.at_reply.local_from_body, problem.margin_m + kTailSwingM);
  return std::clamp(problem.margin_m / 2, gap_m - kTailSwingM, gap_m - kAsNearM);
}

Twist2 Paced(const Twist2& command, const LocalProblem& problem, const DriveLimits& drive, const BodyOutline& outline) {
  Twist2 allowed = WithinLimits(command, drive);
  if (GroundSpeed(allowed) > problem.speed_limit_mps) {
    allowed = ShareOf(allowed, problem.speed_limit_mps / GroundSpeed(allowed));
  }
  const BodyState& state = problem.motion.at_reply;
  const double speed_mps = std::max(GroundSpeed(allowed), GroundSpeed(state.velocity));
  const double stop_m =
      speed_mps * (problem.motion.period_s + problem.headway_s + speed_mps / drive.max_acceleration_mps2);
  const GapField field(outline, problem.obstacles, state.local_from_body.position(),
                       outline.radius_m() + problem.margin_m + kTailSwingM + stop_m);
  const double kept_m = GapToKeep(field, problem);
  std::vector<Pose2> braking = WayToStop({}, problem.motion, drive);
  braking.push_back(state.local_from_body);
  for (const double share : {1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.22, 0.16, 0.11, 0.07, 0.03}) {
    const Twist2 trial = ShareOf(allowed, share);
    const double trial_mps = GroundSpeed(Accelerate(state.velocity, trial, problem.motion.period_s, drive));
    const double needed_m = kept_m + (GroundSpeed(trial) > kSlowestPaceMps ? problem.headway_s * trial_mps : 0);
    const std::vector<Pose2> poses = WayToStop(trial, problem.motion, drive);
    // What the robot comes as near to even if it brakes at once is no reason to slow down.
    const auto is_kept_from = [&](const Point2& point) {
      const double gap_m = LeastGapAlong(poses, point, outline, needed_m);
      return gap_m >= needed_m || gap_m >= LeastGapAlong(braking, point, outline, needed_m) - kAsNearM;
    };
    if (std::ranges::all_of(field.points(), is_kept_from)) return trial;
  }
  return {};
}

}  // namespace covey
