#include "agent/control/safety_gate.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "agent/control/clearance.h"

namespace covey {
namespace {

constexpr double kBrakingStepS = 0.05;
constexpr size_t kMostBrakingSteps = 400;
constexpr double kRoundingM = 1e-4;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

bool SaysSomething(const Scan& scan) {
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (scan.IsReturn(beam) || scan.IsClear(beam)) return true;
  }
  return false;
}

double LeastGap(const Clearance& clearance, const Point2& point, std::span<const Pose2> path, double limit_m) {
  for (const Pose2& pose : path) limit_m = clearance.GapTo(point, pose, limit_m);
  return limit_m;
}

}  // namespace

void SafetyOptions::Declare(const OptionTable& table) {
  table.Add("margin_m", margin_m, 0, 1, "The robot stops with at least this between its body and anything else.");
  table.Add("gap_share", gap_share, 0.1, 1,
            "The share of the gap to an obstacle that stopping may use. Above 0.5, two moving robots can touch.");
  table.Add("sensor_timeout_s", sensor_timeout_s, 0.05, 5, "The robot stops when a lidar is silent for this long.");
}

SafetyGate::SafetyGate(const SafetyOptions& options, RobotProfile profile)
    : options_(options), profile_(std::move(profile)), heard_s_(std::max<size_t>(1, profile_.lidars.size()), -kInfinity) {}

void SafetyGate::Watch(const SensorFrame& frame) {
  time_s_ = frame.time_s;
  for (const Scan& scan : frame.scans) {
    const auto lidar = std::ranges::min_element(profile_.lidars, {}, [&](const LidarProfile& candidate) {
      const Pose2& mount = candidate.body_from_sensor;
      return Distance(mount, scan.body_from_sensor) + AngleBetween(mount, scan.body_from_sensor);
    });
    if (SaysSomething(scan)) heard_s_[lidar - profile_.lidars.begin()] = time_s_;
  }
}

Twist2 SafetyGate::Limit(const Twist2& command, const Motion& motion, std::span<const Point2> obstacles) const {
  if (!(time_s_ - std::ranges::min(heard_s_) <= options_.sensor_timeout_s)) return {};
  if (!std::isfinite(command.vx + command.wz + motion.now.velocity.vx + motion.now.velocity.wz)) return {};
  const DriveLimits& drive = profile_.drive;
  const Twist2 allowed{.vx = std::clamp(command.vx, -drive.max_reverse_speed_mps, drive.max_speed_mps),
                       .wz = std::clamp(command.wz, -drive.max_turn_rate_rps, drive.max_turn_rate_rps)};
  const Twist2 wanted = Accelerate(motion.at_reply.velocity, allowed, motion.period_s, drive);
  const Twist2 braking = Accelerate(motion.at_reply.velocity, {}, motion.period_s, drive);

  // The gap to keep from each obstacle. Where braking at once would keep less, a command need only do no worse.
  const Pose2& pose = motion.now.local_from_body;
  const double speed_mps = std::max(std::abs(wanted.vx), std::abs(motion.now.velocity.vx));
  const double stop_m = speed_mps * (drive.command_delay_s + motion.period_s + speed_mps / drive.max_acceleration_mps2);
  const double reach_m = (stop_m + profile_.footprint.OuterRadius()) / options_.gap_share + options_.margin_m;
  const Clearance clearance(profile_.footprint, obstacles, pose.position(), reach_m);
  const double margin_m = clearance.GapAt(pose, options_.margin_m);
  const std::vector<Pose2> braking_path = PathToStop(braking, motion);
  std::vector<double> keep_m;
  for (const Point2& point : clearance.obstacles()) {
    const double fair_m = std::lerp(clearance.GapTo(point, pose, kInfinity), margin_m, options_.gap_share);
    keep_m.push_back(LeastGap(clearance, point, braking_path, fair_m) - kRoundingM);
  }
  const auto is_safe = [&](const Twist2& trial) {
    const std::vector<Pose2> path = PathToStop(trial, motion);
    for (size_t i = 0; i < keep_m.size(); ++i) {
      if (LeastGap(clearance, clearance.obstacles()[i], path, keep_m[i]) < keep_m[i]) return false;
    }
    return true;
  };

  for (const double share : {1.0, 0.75, 0.5, 0.25, 0.0}) {
    const double vx = std::lerp(braking.vx, wanted.vx, share);
    for (const double wz : {wanted.wz, std::lerp(braking.wz, wanted.wz, share / 2)}) {
      if (is_safe({.vx = vx, .wz = wz})) return {.vx = vx, .wz = wz};
    }
  }
  return {};
}

std::vector<Pose2> SafetyGate::PathToStop(const Twist2& command, const Motion& motion) const {
  BodyState state = Advance(motion.at_reply, command, motion.period_s, profile_.drive);
  std::vector<Pose2> path = {motion.at_reply.local_from_body, state.local_from_body};
  while ((state.velocity.vx != 0 || state.velocity.wz != 0) && path.size() < kMostBrakingSteps) {
    state = Advance(state, {}, kBrakingStepS, profile_.drive);
    path.push_back(state.local_from_body);
  }
  return path;
}

}  // namespace covey
