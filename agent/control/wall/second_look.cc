#include "agent/control/wall/second_look.h"

#include <algorithm>
#include <cmath>

#include "agent/obstacles/lookout.h"

namespace covey {
namespace {

constexpr double kWellInSightM = 0.25;
constexpr double kShuttleMps = 0.4;
constexpr double kThereM = 0.05;
constexpr double kFacing = 0.3;
constexpr double kLookS = 0.6;  // A few pictures.
constexpr double kHeldS = 1;
constexpr double kLongestLegS = 10;

}  // namespace

SecondLook::SecondLook(const Point2& unseen, const Situation& at_start, const RobotProfile& profile)
    : drive_(profile.drive),
      unseen_(unseen),
      start_(at_start.motion.now.local_from_body.position()),
      sight_m_(BlindRadius(profile) + kWellInSightM),
      leg_began_s_(at_start.time_s),
      moved_s_(at_start.time_s) {}

std::optional<Twist2> SecondLook::Steer(const Situation& situation) {
  const double time_s = situation.time_s;
  const Pose2& pose = situation.motion.at_reply.local_from_body;
  if (IsMoving(situation.motion.now.velocity)) moved_s_ = time_s;
  const Point2 end = leg_ == Leg::kBack ? start_ : Point2(unseen_ + (start_ - unseen_).normalized() * sight_m_);
  const bool is_over =
      (end - pose.position()).norm() < kThereM || time_s - moved_s_ > kHeldS || time_s - leg_began_s_ > kLongestLegS;
  if (leg_ == Leg::kBack && is_over) return std::nullopt;
  if (leg_ == Leg::kAway && is_over) Begin(Leg::kLooking, time_s);
  if (leg_ == Leg::kLooking && time_s - leg_began_s_ > kLookS) Begin(Leg::kBack, time_s);
  return Shuttle(pose, leg_ == Leg::kLooking ? Point2::Zero() : pose.Unrotate(end - pose.position()));
}

void SecondLook::Begin(Leg leg, double time_s) {
  leg_ = leg;
  leg_began_s_ = moved_s_ = time_s;
}

// Makes `step`, which is in the body frame, while facing the unseen floor.
Twist2 SecondLook::Shuttle(const Pose2& local_from_body, const Point2& step) const {
  const double turn = Bearing(local_from_body.Inverse() * unseen_);
  const Point2 velocity = step.normalized() * std::min(kShuttleMps, SpeedToStopIn(step.norm(), drive_));
  if (drive_.type == DriveType::kOmnidirectional) return {velocity.x(), velocity.y(), TurnRateFor(turn, drive_)};
  return {.vx = std::abs(turn) < kFacing ? velocity.x() : 0, .wz = TurnRateFor(turn, drive_)};
}

}  // namespace covey
