#include "agent/car/path_follower.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "agent/car/person.h"
#include "shared/config/ackermann.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kAtEndCells = 0.3;
constexpr double kStoppedAtEndCells = 1.2;
constexpr double kOffPathCells = 4;
constexpr double kSoundGapCells = 0.4;
constexpr double kWheelsReadyRad = 0.1;
constexpr size_t kPosesInACurve = 3;
constexpr size_t kPosesToJunction = 9;
constexpr double kOffHeadingRad = 0.35;
constexpr double kSettlesInLengths = 0.4;
constexpr double kEasyLagS = 0.2;  // Of the steering. At twice this, a car that traces its path stands.

// The wheels take time to turn, so at speed the nose strays wherever the path changes its curve.
constexpr size_t kDelicatePoses = 20;
constexpr double kDelicateGapCells = 5;
constexpr double kDelicateSteeringRad = 0.35;
constexpr double kDelicateLengthsPerS = 0.17;

std::vector<Point2> PositionsOf(const Stretch& stretch) {
  std::vector<Point2> positions;
  positions.reserve(stretch.poses.size());
  for (const Pose2& pose : stretch.poses) positions.push_back(pose.position());
  return positions;
}

// The mean over a few poses from `first`.
double CurvatureAt(const Stretch& stretch, size_t first) {
  const Pose2& from = stretch.poses[first];
  const Pose2& to = stretch.poses[std::min(first + kPosesInACurve, stretch.poses.size() - 1)];
  return (stretch.in_reverse ? -1 : 1) * WrapAngle(to.yaw() - from.yaw()) / std::max(Distance(from, to), 1e-6);
}

}  // namespace

PathFollower::PathFollower(const RobotProfile& profile, std::unique_ptr<LocalPlanner> local_planner)
    : car_(profile), geometry_(profile.drive.car), local_planner_(std::move(local_planner)) {}

void PathFollower::Begin(CarPath path) {
  path_ = std::move(path);
  has_set_off_ = has_moved_ = false;
}

CarStart PathFollower::Junction(const BodyState& state) const {
  const Stretch& stretch = path_.front();
  if (stretch.poses.size() <= kPosesToJunction + kPosesInACurve) return {state.local_from_body, state.velocity};
  return {
      stretch.poses[kPosesToJunction], {.vx = 1, .wz = CurvatureAt(stretch, kPosesToJunction - kPosesInACurve)}, true};
}

void PathFollower::Splice(const Pose2& junction, CarPath onward) {
  Stretch kept = path_.empty() ? Stretch{} : path_.front();
  const auto end = std::ranges::find(kept.poses, junction.position(), &Pose2::position);
  if (end != kept.poses.end() && end != kept.poses.begin()) {
    kept.poses.erase(end + 1, kept.poses.end());
    if (onward.empty() || onward.front().in_reverse) {
      onward.insert(onward.begin(), kept);
    } else {
      onward.front().poses.insert(onward.front().poses.begin(), kept.poses.begin(), kept.poses.end() - 1);
    }
  }
  Begin(std::move(onward));
}

std::optional<Twist2> PathFollower::Prepare(const BodyState& state) {
  Advance(state);
  if (path_.empty()) return Twist2{};
  const Stretch& stretch = path_.front();
  const double gear = stretch.in_reverse ? -1 : 1;
  if (!Stands(state) && gear * state.velocity.vx < 0) return Twist2{};
  if (!has_set_off_ && Stands(state)) {
    const double steering = SteeringFor(CurvatureAt(stretch, 0), geometry_);
    if (std::abs(steering - state.steering_angle) > kWheelsReadyRad) {
      return CarTwist(gear * kSteerOnlyMps, steering, geometry_);
    }
  }
  has_set_off_ = true;
  has_moved_ = has_moved_ || !Stands(state);
  return std::nullopt;
}

Twist2 PathFollower::Trace(const BodyState& state, const DriveLimits& drive) {
  if (const std::optional<Twist2> command = Prepare(state)) return *command;
  const Stretch& stretch = path_.front();
  const double gear = stretch.in_reverse ? -1 : 1;
  const Pose2 off = stretch.poses.front().Inverse() * state.local_from_body;
  const double here = CurvatureAt(stretch, 0);
  const double next = CurvatureAt(stretch, std::min<size_t>(Stands(state) ? 0 : 1, stretch.poses.size() - 2));
  const double settle_m = kSettlesInLengths * car_.length_m();
  const double wanted =
      (here + next) / 2 - off.y() / (settle_m * settle_m) - gear * 2 * (off.yaw() - here * off.x()) / settle_m;
  const double tightest =
      std::max(1 / HarmlessRadiusFor(car_), kSteeringToSpare * std::max(std::abs(here), std::abs(next)));
  const double lock = geometry_.max_steering_angle;
  const double steering = std::clamp(SteeringFor(std::clamp(wanted, -tightest, tightest), geometry_), -lock, lock);

  const double lag_s = std::abs(steering - state.steering_angle) / geometry_.max_steering_rate_rps;
  const double top_mps = stretch.in_reverse ? drive.max_reverse_speed_mps : drive.max_speed_mps;
  const double left_m = LengthOf(PositionsOf(stretch)) - gear * off.x();
  const double speed_mps =
      std::min(top_mps * std::clamp(2 - lag_s / kEasyLagS, 0.0, 1.0), SpeedToStopIn(std::max(0.0, left_m), drive));
  return CarTwist(gear * std::max(kSteerOnlyMps, speed_mps), steering, geometry_);
}

Twist2 PathFollower::Steer(const Situation& situation) {
  if (const std::optional<Twist2> command = Prepare(situation.motion.at_reply)) return *command;
  const Stretch& stretch = path_.front();
  const std::vector<Point2> positions = PositionsOf(stretch);
  const double limit_mps =
      IsDelicate(situation) ? kDelicateLengthsPerS * car_.length_m() : std::numeric_limits<double>::infinity();
  return local_planner_->Steer({.motion = situation.motion,
                                .path = positions,
                                .obstacles = situation.hazards,
                                .margin_m = situation.margin_m,
                                .movers = situation.surroundings.robots,
                                .speed_limit_mps = limit_mps,
                                .in_reverse = stretch.in_reverse,
                                .end_yaw = stretch.poses.back().yaw(),
                                .headway_s = situation.headway_s});
}

double PathFollower::LengthLeft() const {
  double metres = 0;
  for (const Stretch& stretch : path_) metres += LengthOf(PositionsOf(stretch));
  return metres;
}

bool PathFollower::IsOnPath(const Pose2& pose) const {
  if (path_.empty()) return false;
  const Pose2 off = path_.front().poses.front().Inverse() * pose;
  return std::abs(off.x()) < kOffPathCells * car_.cell_m() && std::abs(off.y()) < car_.cell_m() &&
         std::abs(off.yaw()) < kOffHeadingRad / 2;
}

bool PathFollower::IsSound(const Situation& situation) const {
  const Pose2& pose = situation.motion.at_reply.local_from_body;
  if (path_.empty() || Distance(path_.front().poses.front(), pose) > kOffPathCells * car_.cell_m()) return false;
  if (AngleBetween(path_.front().poses.front(), pose) > kOffHeadingRad) return false;
  const std::span<const Point2> obstacles = situation.surroundings.obstacles;
  const double gap_m = car_.GapTo(obstacles, pose, kSoundGapCells * car_.cell_m() + situation.margin_m) - 0.01;
  return std::ranges::all_of(path_, [&](const Stretch& stretch) {
    for (size_t i = 1; i < stretch.poses.size(); i += 2) {
      if (car_.GapTo(obstacles, stretch.poses[i], gap_m) < gap_m) return false;
    }
    return true;
  });
}

bool PathFollower::IsDelicate(const Situation& situation) const {
  const Stretch& stretch = path_.front();
  const size_t count = std::min(kDelicatePoses, stretch.poses.size());
  const double near_m = kDelicateGapCells * car_.cell_m();
  bool steers = false;
  for (size_t i = 0; i + 1 < count; i += 2) {
    const double steering = SteeringFor(CurvatureAt(stretch, i), geometry_);
    const bool is_soon = i < kDelicatePoses / 2;
    steers =
        steers || (is_soon && std::abs(steering - situation.motion.at_reply.steering_angle) > kDelicateSteeringRad);
    if (steers && car_.GapTo(situation.hazards, stretch.poses[i + 1], near_m) < near_m) return true;
  }
  return false;
}

void PathFollower::Advance(const BodyState& state) {
  if (path_.empty()) return;
  std::vector<Pose2>& poses = path_.front().poses;
  const double gear = path_.front().in_reverse ? -1 : 1;
  const auto short_of_m = [&](const Pose2& pose) {
    return gear * pose.heading().dot(pose.position() - state.local_from_body.position());
  };
  while (poses.size() > 2 && short_of_m(poses[1]) <= 0) poses.erase(poses.begin());
  // Some local planners stop a little short.
  const double near_m = (has_moved_ && Stands(state) ? kStoppedAtEndCells : kAtEndCells) * car_.cell_m();
  if (poses.size() <= 3 && short_of_m(poses.back()) < near_m) {
    path_.erase(path_.begin());
    has_set_off_ = has_moved_ = false;
  }
}

}  // namespace covey
