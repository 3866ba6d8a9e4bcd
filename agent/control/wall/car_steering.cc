#include "agent/control/wall/car_steering.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "agent/control/clearance.h"
#include "shared/config/ackermann.h"

namespace covey {
namespace {

constexpr double kArcStepM = 0.1;
constexpr double kCarGapM = 0.2;
constexpr double kWhileWheelsTurnM = 0.5;
constexpr double kStandsToSteer = 0.6;  // With the wheels this far from where they belong.
constexpr int kCurvaturesTried = 8;
constexpr double kReversingMps = 0.4;
constexpr double kReversalRadii = 0.7;
constexpr double kSamePlaceRadii = 3;
constexpr int kMostReversals = 12;

std::vector<Point2> FillIn(std::span<const Point2> line) {
  std::vector<Point2> points(line.begin(), line.end());
  for (size_t leg = 0; leg + 1 < line.size(); ++leg) {
    const int steps = static_cast<int>((line[leg + 1] - line[leg]).norm() / kArcStepM) + 1;
    for (int step = 1; step < steps; ++step)
      points.emplace_back(line[leg] + (line[leg + 1] - line[leg]) * step / steps);
  }
  return points;
}

Pose2 Arc(double curvature, double length_m) { return Integrate({.vx = 1, .wz = curvature}, length_m); }

// How much of an arc the body can drive with `gap_m` to spare. A negative length is backwards.
double FreeLength(const Clearance& clearance, const Pose2& start, double curvature, double length_m, double gap_m) {
  for (int step = 1; step * kArcStepM < std::abs(length_m); ++step) {
    const Pose2 pose = start * Arc(curvature, std::copysign(step * kArcStepM, length_m));
    if (clearance.GapAt(pose, gap_m) < gap_m) return (step - 1) * kArcStepM;
  }
  return std::abs(length_m);
}

// A car that is nearer than it likes already may stay nearly that near.
double GapToKeep(const Clearance& clearance, const Pose2& pose) {
  return std::min(kCarGapM, 0.8 * clearance.GapAt(pose, 2 * kCarGapM));
}

}  // namespace

CarSteering::CarSteering(const RobotProfile& profile, Side side)
    : footprint_(profile.footprint),
      car_(profile.drive.car),
      away_((side == Side::kRight ? 1 : -1) / car_.MinTurnRadius()) {}

Twist2 CarSteering::Drive(double curvature, double speed_mps, std::span<const Point2> wall,
                          const Motion& motion) const {
  const Pose2& pose = motion.at_reply.local_from_body;
  const double quarter_turn_m = kPi / 2 * car_.MinTurnRadius();
  const Clearance clearance(footprint_, FillIn(wall), pose.position(), kWhileWheelsTurnM + quarter_turn_m);
  const double gap_m = GapToKeep(clearance, pose);
  const double wanted = std::clamp(curvature, -std::abs(away_), std::abs(away_));
  for (int tried = 0; tried < kCurvaturesTried; ++tried) {
    const double trial = std::lerp(wanted, away_, static_cast<double>(tried) / kCurvaturesTried);
    if (FreeLength(clearance, pose, trial, kWhileWheelsTurnM, gap_m) == kWhileWheelsTurnM &&
        FreeLength(clearance, pose * Arc(trial, kWhileWheelsTurnM), away_, quarter_turn_m, gap_m) == quarter_turn_m) {
      return Roll(trial, speed_mps, motion);
    }
  }
  return Roll(away_, speed_mps, motion);
}

// On the opposite lock the nose goes on swinging away from the wall. Less is taken where the tail has no room for that.
bool CarSteering::BeginReversing(const Situation& situation) {
  const Pose2& pose = situation.motion.now.local_from_body;
  if (reversals_ == 0 || (pose.position() - first_reversed_at_).norm() > kSamePlaceRadii * car_.MinTurnRadius()) {
    first_reversed_at_ = pose.position();
    reversals_ = 0;
  }
  const double length_m = kReversalRadii * car_.MinTurnRadius();
  const Clearance clearance(footprint_, situation.hazards, pose.position(), length_m);
  const double gap_m = GapToKeep(clearance, pose);
  const auto worth = [&](double curvature) {
    return std::min(length_m / 2, FreeLength(clearance, pose, curvature, -length_m, gap_m));
  };
  reversal_ = {pose.position(), std::ranges::max({-away_, -away_ / 2, 0.0}, {}, worth)};
  return ++reversals_ <= kMostReversals;
}

std::optional<Twist2> CarSteering::Reverse(const Motion& motion, bool is_held) {
  if (!reversal_) return std::nullopt;
  const double reversed_m = (motion.at_reply.local_from_body.position() - reversal_->start).norm();
  if (!is_held && reversed_m < kReversalRadii * car_.MinTurnRadius()) {
    return Roll(reversal_->curvature, -kReversingMps, motion);
  }
  reversal_.reset();
  return std::nullopt;
}

// The car waits for its wheels, or their lag would make it weave.
Twist2 CarSteering::Roll(double curvature, double speed_mps, const Motion& motion) const {
  const double steering = SteeringFor(curvature, car_);
  const double share = 1 - std::abs(steering - motion.at_reply.steering_angle) / kStandsToSteer;
  return CarTwist(std::copysign(std::max(kSteerOnlyMps, share * std::abs(speed_mps)), speed_mps), steering, car_);
}

}  // namespace covey
