#include "agent/control/local/gear_choice.h"

#include <cmath>

#include "agent/control/ground_speed.h"
#include "agent/control/room_to_turn.h"
#include "shared/search/legs.h"

namespace covey {

std::optional<Twist2> GearChoice::Update(const LocalProblem& problem, const RobotProfile& profile) {
  constexpr double kLookM = 0.4;
  constexpr double kStandingMps = 0.03;
  constexpr double kStandingRps = 0.15;
  constexpr double kPatienceS = 0.65;
  if (profile.drive.type == DriveType::kAckermann) {
    reversing_ = problem.in_reverse;
    return std::nullopt;
  }
  if (profile.footprint.corners.empty()) return std::nullopt;

  const Pose2& pose = problem.motion.at_reply.local_from_body;
  const Clearance clearance(profile.footprint, problem.obstacles, pose.position(), kLookM + problem.margin_m);
  const Point2 ahead = PointAlong(problem.path, ProgressAlong(problem.path, pose.position(), 0, 1) + kLookM);
  const bool can_turn = HasRoomToTurn(clearance, problem, reversing_ || making_room_);
  const bool must_turn = !can_turn && pose.heading().dot(ahead - pose.position()) < 0;
  if (must_turn || (making_room_ && !can_turn)) {
    if (const std::optional<Twist2> command = DriveToRoomToTurn(problem, profile)) {
      making_room_ = true;
      stood_s_ = 0;
      return command;
    }
  }
  reversing_ = must_turn && profile.drive.max_reverse_speed_mps > 0;
  const Twist2& velocity = problem.motion.now.velocity;
  const bool stands = GroundSpeed(velocity) < kStandingMps && std::abs(velocity.wz) < kStandingRps;
  stood_s_ = stands ? stood_s_ + problem.motion.period_s : 0;
  making_room_ = stood_s_ > kPatienceS;
  return std::nullopt;
}

}  // namespace covey
