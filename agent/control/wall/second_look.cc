#include "agent/control/wall/second_look.h"

#include <algorithm>
#include <cmath>

#include "agent/control/clearance.h"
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

bool IsInSight(const Point2& place, const Point2& from, std::span<const Point2> walls) {
  constexpr double kBeamM = 0.08;
  const Point2 short_of = place + (from - place).normalized() * 2 * kBeamM;
  return std::ranges::none_of(
      walls, [&](const Point2& wall) { return (NearestOnSegment(wall, from, short_of) - wall).norm() < kBeamM; });
}

// The nearest place from which `unseen` can be seen, and to which the robot can slide; or else straight back from it.
Point2 VantageFor(const Point2& unseen, std::span<const Point2> walls, const Situation& situation,
                  const RobotProfile& profile) {
  constexpr int kStepsEachWay = 12;
  constexpr int kChecksOnWay = 12;
  constexpr double kAroundStep = Radians(8);
  const Pose2& start = situation.motion.now.local_from_body;
  const double sight_m = BlindRadius(profile) + kWellInSightM;
  const auto around = [&](double angle) {
    return Point2(unseen + sight_m * UnitVector(Bearing(start.position() - unseen) + angle));
  };
  if (profile.drive.type != DriveType::kOmnidirectional) return around(0);

  const Clearance clearance(profile.footprint, situation.hazards, start.position(), 2 * sight_m);
  const double least_gap_m = clearance.GapAt(start, 2 * situation.margin_m);
  const auto serves = [&](const Point2& vantage) {
    for (int check = 1; check <= kChecksOnWay; ++check) {
      const Point2 place = start.position() + (vantage - start.position()) * check / kChecksOnWay;
      if (clearance.GapAt(Pose2(place, Bearing(unseen - place)), least_gap_m) < least_gap_m) return false;
    }
    return IsInSight(unseen, vantage, walls);
  };
  for (int step = 0; step <= kStepsEachWay; ++step) {
    for (const double angle : {step * kAroundStep, -step * kAroundStep}) {
      if (serves(around(angle))) return around(angle);
    }
  }
  return around(0);
}

}  // namespace

SecondLook::SecondLook(const Point2& unseen, std::span<const Point2> walls, const Situation& at_start,
                       const RobotProfile& profile)
    : drive_(profile.drive),
      unseen_(unseen),
      start_(at_start.motion.now.local_from_body.position()),
      vantage_(VantageFor(unseen, walls, at_start, profile)),
      leg_began_s_(at_start.time_s),
      moved_s_(at_start.time_s) {}

std::optional<Twist2> SecondLook::Steer(const Situation& situation) {
  const double time_s = situation.time_s;
  const Pose2& pose = situation.motion.at_reply.local_from_body;
  if (IsMoving(situation.motion.now.velocity)) moved_s_ = time_s;
  const Point2 end = leg_ == Leg::kBack ? start_ : vantage_;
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
