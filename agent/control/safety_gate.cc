#include "agent/control/safety_gate.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "agent/control/clearance.h"
#include "agent/control/ground_speed.h"
#include "agent/sensing/touch_marks.h"

namespace covey {
namespace {

constexpr double kBrakingStepS = 0.05;
constexpr size_t kMostBrakingSteps = 400;
constexpr double kRoundingM = 1e-4;
constexpr double kLeastShareOfMargin = 0.75;  // For a robot that is too near a wall already, and slides along it.
constexpr double kInchingMps = 0.1;  // Needs no headway, or a robot beside a wall could not swing its tail to leave.
// What is beside a car is only remembered, and a small error in its heading moves its corners a long way.
constexpr double kCarDoubtRadii = 0.025;
constexpr double kTouchingMps = 0.15;
constexpr double kTouchingRps = 0.4;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

Twist2 Blend(const Twist2& from, const Twist2& to, double share, double share_of_turn) {
  return {std::lerp(from.vx, to.vx, share), std::lerp(from.vy, to.vy, share), std::lerp(from.wz, to.wz, share_of_turn)};
}

bool SaysSomething(const Scan& scan) {
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (scan.IsReturn(beam) || scan.IsClear(beam)) return true;
  }
  return false;
}

double LeastGapAlong(const Clearance& clearance, const Point2& point, std::span<const Pose2> path, double limit_m) {
  for (const Pose2& pose : path) limit_m = clearance.GapTo(point, pose, limit_m);
  return limit_m;
}

std::vector<Point2> PointsOnRobots(std::span<const Point2> obstacles, std::span<const NearbyRobot> robots) {
  std::vector<Point2> points;
  for (const Point2& point : obstacles) {
    if (std::ranges::any_of(robots, [&](const NearbyRobot& robot) { return robot.MayCover(point); }))
      points.push_back(point);
  }
  return points;
}

std::vector<Point2> OutlineOf(const Footprint& footprint) {
  constexpr int kOnDisc = 16;
  constexpr int kOnEdge = 4;
  const Polygon& corners = footprint.corners;
  std::vector<Point2> points;
  for (int i = 0; corners.empty() && i < kOnDisc; ++i)
    points.emplace_back(footprint.disc_radius_m * UnitVector(2 * kPi * i / kOnDisc));
  for (size_t edge = 0; edge < corners.size(); ++edge) {
    const Point2 along = corners[(edge + 1) % corners.size()] - corners[edge];
    for (int i = 0; i < kOnEdge; ++i) points.emplace_back(corners[edge] + along * i / kOnEdge);
  }
  return points;
}

}  // namespace

void SafetyOptions::Declare(const OptionTable& table) {
  table.Add("margin_m", margin_m, 0, 1, "The robot stops with at least this between its body and anything else.");
  table.Add("headway_s", headway_s, 0, 2, "The margin grows by what the robot drives in this time.");
  table.Add("robot_margin_m", robot_margin_m, 0, 1, "The margin from another robot, or anything else that moves.");
  table.Add("sensor_timeout_s", sensor_timeout_s, 0.05, 5,
            "The robot stops when a lidar is silent, or a camera late, for this long.");
}

SafetyGate::SafetyGate(const SafetyOptions& options, RobotProfile profile)
    : options_(options),
      profile_(std::move(profile)),
      outline_(OutlineOf(profile_.footprint)),
      heard_s_(profile_.lidars.size(), -kInfinity) {
  if (profile_.drive.type == DriveType::kAckermann)
    options_.margin_m += kCarDoubtRadii * profile_.footprint.OuterRadius();
}

void SafetyGate::Watch(const SensorFrame& frame, std::optional<double> cameras_heard_s) {
  for (const Scan& scan : frame.scans) {
    const auto lidar = std::ranges::min_element(profile_.lidars, {}, [&](const LidarProfile& candidate) {
      const Pose2& mount = candidate.body_from_sensor;
      return Distance(mount, scan.body_from_sensor) + AngleBetween(mount, scan.body_from_sensor);
    });
    if (!heard_s_.empty() && SaysSomething(scan)) heard_s_[lidar - profile_.lidars.begin()] = frame.time_s;
  }
  const auto is_late = [&](double due_s) { return !(frame.time_s - due_s <= options_.sensor_timeout_s); };
  bool is_silent = std::ranges::any_of(heard_s_, is_late) || (heard_s_.empty() && !cameras_heard_s);
  if (cameras_heard_s && !profile_.cameras.empty()) {
    const double slowest_hz = std::ranges::min(profile_.cameras, {}, &CameraProfile::rate_hz).rate_hz;
    is_silent = is_silent || is_late(*cameras_heard_s + 1 / slowest_hz);
  }
  touches_ = TouchesOf(frame);
  halt_ = Halt::kNone;
  if (!frame.bumps.empty()) halt_ = Halt::kBumper;
  if (!frame.cliffs.empty()) halt_ = Halt::kCliff;
  if (is_silent) halt_ = Halt::kSensorSilent;
  if (frame.emergency_stop) halt_ = Halt::kEmergencyStop;
}

Twist2 SafetyGate::Limit(const Twist2& command, const Motion& motion, const Surroundings& surroundings) const {
  const Twist2& velocity = motion.now.velocity;
  if (halt_ == Halt::kSensorSilent || halt_ == Halt::kEmergencyStop) return {};
  if (!std::isfinite(GroundSpeed(command) + command.wz + GroundSpeed(velocity) + velocity.wz)) return {};
  const DriveLimits& drive = profile_.drive;
  // Each ramp begins at what odometry says, which may be any speed at all.
  const auto ramp_to = [&](const Twist2& target) {
    const Twist2 next = Accelerate(motion.at_reply.velocity, target, motion.period_s, drive);
    const double top_mps = std::max(drive.max_speed_mps, drive.max_reverse_speed_mps);
    const double excess = std::max({1.0, GroundSpeed(next) / top_mps, std::abs(next.wz) / drive.max_turn_rate_rps});
    return Twist2{next.vx / excess, next.vy / excess, next.wz / excess};
  };
  const Twist2 wanted = ramp_to(Allowed(command));
  const Twist2 braking = ramp_to({});
  if (!LeavesTouches(wanted)) return {};

  const Pose2& pose = motion.now.local_from_body;
  const double speed_mps = std::max(GroundSpeed(wanted), GroundSpeed(velocity));
  const double stop_m = speed_mps * (drive.command_delay_s + motion.period_s + options_.headway_s +
                                     speed_mps / drive.max_acceleration_mps2 / 2);
  const double reach_m = 2 * stop_m + profile_.footprint.OuterRadius() + options_.margin_m + options_.robot_margin_m;
  const Clearance clearance(profile_.footprint, surroundings.obstacles, pose.position(), reach_m);
  const std::vector<Point2> on_robots = PointsOnRobots(clearance.obstacles(), surroundings.robots);

  // Where braking at once would already break a rule, a command need only do no worse.
  const std::vector<Pose2> braking_path = PathToStop(braking, motion);
  const double least_margin_m = std::max(kLeastShareOfMargin * options_.margin_m,
                                         clearance.GapAt(braking_path.back(), options_.margin_m) - kRoundingM);
  const double least_lead_m = std::min(options_.robot_margin_m, LeadOver(on_robots, pose, braking_path)) - kRoundingM;
  const auto is_safe = [&](const Twist2& trial) {
    const std::vector<Pose2> path = PathToStop(trial, motion);
    const double margin_m =
        least_margin_m + (GroundSpeed(trial) > kInchingMps ? options_.headway_s * GroundSpeed(trial) : 0);
    const auto is_kept_from = [&](const Point2& point) {
      const double gap_m = LeastGapAlong(clearance, point, path, margin_m);
      return gap_m >= margin_m || gap_m >= LeastGapAlong(clearance, point, braking_path, margin_m) - kRoundingM;
    };
    return std::ranges::all_of(clearance.obstacles(), is_kept_from) && LeadOver(on_robots, pose, path) >= least_lead_m;
  };

  for (const double share : {1.0, 0.75, 0.5, 0.25, 0.1, 0.0}) {
    for (const double share_of_turn : {1.0, share / 2, 0.0}) {
      // A car keeps to its arc.
      const Twist2 trial = Blend(braking, wanted, share, drive.type == DriveType::kAckermann ? share : share_of_turn);
      if (is_safe(trial) && LeavesTouches(trial)) return trial;
    }
  }
  return {};
}

Twist2 SafetyGate::Allowed(const Twist2& command) const {
  DriveLimits drive = profile_.drive;
  const double limit_mps = std::min(speed_limit_mps_, touches_.empty() ? kInfinity : kTouchingMps);
  drive.max_speed_mps = std::min(drive.max_speed_mps, limit_mps);
  drive.max_reverse_speed_mps = std::min(drive.max_reverse_speed_mps, limit_mps);
  if (!touches_.empty()) drive.max_turn_rate_rps = std::min(drive.max_turn_rate_rps, kTouchingRps);
  return WithinLimits(command, drive);
}

bool SafetyGate::LeavesTouches(const Twist2& velocity) const {
  return std::ranges::all_of(touches_, [&](const Point2& touch) {
    const Point2 motion_there = Point2(velocity.vx, velocity.vy) + velocity.wz * Perpendicular(touch);
    return motion_there.dot(OutwardAt(touch, profile_.footprint)) <= kRoundingM;
  });
}

std::vector<Pose2> SafetyGate::PathToStop(const Twist2& command, const Motion& motion) const {
  BodyState state = Advance(motion.at_reply, command, motion.period_s, profile_.drive);
  std::vector<Pose2> path = {motion.at_reply.local_from_body, state.local_from_body};
  while ((GroundSpeed(state.velocity) != 0 || state.velocity.wz != 0) && path.size() < kMostBrakingSteps) {
    state = Advance(state, {}, kBrakingStepS, profile_.drive);
    path.push_back(state.local_from_body);
  }
  return path;
}

double SafetyGate::LeadOver(std::span<const Point2> on_robots, const Pose2& local_from_body,
                            std::span<const Pose2> path) const {
  double lead_m = kInfinity;
  if (on_robots.empty()) return lead_m;
  for (const Pose2& pose : {path[path.size() / 3], path.back()}) {
    for (const Point2& point_in_body : outline_) {
      const Point2 place = pose * point_in_body;
      double squared = kInfinity;
      for (const Point2& point : on_robots) squared = std::min(squared, (point - place).squaredNorm());
      const double own_m = profile_.footprint.DistanceTo(local_from_body.Unrotate(place - local_from_body.position()));
      lead_m = std::min(lead_m, std::sqrt(squared) - own_m);
    }
  }
  return lead_m;
}

}  // namespace covey
