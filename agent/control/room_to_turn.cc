#include "agent/control/room_to_turn.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace covey {
namespace {

constexpr double kSpareM = 0.01;
constexpr double kDipM = 0.006;  // The tail swings this far towards a wall when the robot steers away from it.
constexpr double kAmpleM = 0.02;

constexpr std::array kCurvatures = {0.0, 0.15, -0.15, 0.4, -0.4, 1.0, -1.0, 2.5, -2.5};  // Per metre.
constexpr double kStepM = 0.04;
constexpr double kFarthestM = 1.5;
constexpr double kCostOfReversing = 3;
constexpr double kTopSpeedMps = 0.3;
constexpr double kCreepMps = 0.08;
constexpr double kSpeedPerGap = 8;  // Per second.

bool HasRoomAt(const Point2& position, const Clearance& clearance, const LocalProblem& problem, double extra_m) {
  return clearance.GapToTurnAt(position) > problem.margin_m + kSpareM + extra_m;
}

// Each at one metre a second.
std::vector<Twist2> ArcsFor(const DriveLimits& drive) {
  constexpr int kSlides = 16;
  std::vector<Twist2> arcs;
  if (drive.type == DriveType::kOmnidirectional) {
    for (int i = 0; i < kSlides; ++i)
      arcs.push_back({std::cos(2 * kPi * i / kSlides), std::sin(2 * kPi * i / kSlides)});
    return arcs;
  }
  for (const double direction : {1, -1}) {
    if (direction < 0 && drive.max_reverse_speed_mps == 0) break;
    for (const double curvature : kCurvatures) arcs.push_back({.vx = direction, .wz = curvature});
  }
  return arcs;
}

}  // namespace

double LeastGap(const Clearance& clearance, const LocalProblem& problem) {
  constexpr double kSlackM = 1e-4;
  const double gap_m = clearance.GapAt(problem.motion.at_reply.local_from_body, problem.margin_m + kSpareM + kDipM);
  return std::clamp(problem.margin_m, gap_m - kDipM, gap_m - kSlackM);
}

bool HasRoomToTurn(const Clearance& clearance, const LocalProblem& problem, bool was_cramped) {
  return HasRoomAt(problem.motion.at_reply.local_from_body.position(), clearance, problem, was_cramped ? kAmpleM : 0);
}

std::optional<Twist2> DriveToRoomToTurn(const LocalProblem& problem, const RobotProfile& profile) {
  const Pose2& start = problem.motion.at_reply.local_from_body;
  const Clearance clearance(profile.footprint, problem.obstacles, start.position(), kFarthestM + problem.margin_m);
  const double least_gap_m = LeastGap(clearance, problem);
  // Were the gate to cut the speed and not the turn, the robot would leave the arc.
  const double cramped_mps = std::max(kCreepMps, kSpeedPerGap * (clearance.GapAt(start, 1) - problem.margin_m));
  std::optional<Twist2> best;
  double best_m = kFarthestM;
  for (const Twist2& arc : ArcsFor(profile.drive)) {
    const bool reverses = arc.vx < 0 && profile.drive.type != DriveType::kOmnidirectional;
    const double step_cost_m = kStepM * (reverses ? kCostOfReversing : 1);
    for (int step = 1; step * step_cost_m < best_m; ++step) {
      const Pose2 pose = start * Integrate(arc, step * kStepM);
      if (clearance.GapAt(pose, least_gap_m) < least_gap_m) break;
      if (!HasRoomAt(pose.position(), clearance, problem, kAmpleM)) continue;
      const double top_mps = reverses ? profile.drive.max_reverse_speed_mps : kTopSpeedMps;
      const double speed_mps = std::min({top_mps, cramped_mps, SpeedToStopIn(step * kStepM, profile.drive)});
      best = {arc.vx * speed_mps, arc.vy * speed_mps, arc.wz * speed_mps};
      best_m = step * step_cost_m;
    }
  }
  return best;
}

}  // namespace covey
