#include "agent/control/local/pace.h"

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr double kTailSwingM = 0.004;  // Towards a wall, when the robot steers away from it.
constexpr double kSlowestPaceMps = 0.08;
constexpr double kPaceStepS = 0.05;
constexpr int kMostPaceSteps = 200;

double SpeedOver(const Twist2& velocity) { return std::hypot(velocity.vx, velocity.vy); }

Twist2 ShareOf(const Twist2& velocity, double share) {
  return {share * velocity.vx, share * velocity.vy, share * velocity.wz};
}

bool CanStopAfter(const Twist2& command, const LocalProblem& problem, const DriveLimits& drive, const GapField& field,
                  double kept_m) {
  BodyState state = Advance(problem.motion.at_reply, command, problem.motion.period_s, drive);
  const double speed_mps = SpeedOver(state.velocity);
  const double needed_m = kept_m + (SpeedOver(command) > kSlowestPaceMps ? problem.headway_s * speed_mps : 0);
  for (int step = 0; step < kMostPaceSteps; ++step) {
    if (field.GapAt(state.local_from_body, needed_m) < needed_m) return false;
    if (SpeedOver(state.velocity) == 0 && state.velocity.wz == 0) break;
    state = Advance(state, {}, kPaceStepS, drive);
  }
  return true;
}

}  // namespace

double TopSpeed(const LocalProblem& problem, const DriveLimits& drive, bool reversing) {
  return std::clamp(problem.speed_limit_mps, 0.0, reversing ? drive.max_reverse_speed_mps : drive.max_speed_mps);
}

double GapToKeep(const GapField& field, const LocalProblem& problem) {
  return field.GapAt(problem.motion.at_reply.local_from_body, problem.margin_m + kTailSwingM) - kTailSwingM;
}

Twist2 Paced(const Twist2& command, const LocalProblem& problem, const DriveLimits& drive, const Outline& outline) {
  Twist2 allowed = WithinLimits(command, drive);
  if (SpeedOver(allowed) > problem.speed_limit_mps) {
    allowed = ShareOf(allowed, problem.speed_limit_mps / SpeedOver(allowed));
  }
  const BodyState& state = problem.motion.at_reply;
  const double speed_mps = std::max(SpeedOver(allowed), SpeedOver(state.velocity));
  const double stop_m =
      speed_mps * (problem.motion.period_s + problem.headway_s + speed_mps / drive.max_acceleration_mps2);
  const GapField field(outline, problem.obstacles, state.local_from_body.position(),
                       outline.radius_m() + problem.margin_m + kTailSwingM + stop_m);
  const double kept_m = GapToKeep(field, problem);
  for (const double share : {1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.12, 0.07, 0.03}) {
    if (CanStopAfter(ShareOf(allowed, share), problem, drive, field, kept_m)) return ShareOf(allowed, share);
  }
  return {};
}

}  // namespace covey
