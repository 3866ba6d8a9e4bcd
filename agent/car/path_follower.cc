#include "agent/car/path_follower.h"

#include <algorithm>
#include <utility>

#include "shared/config/ackermann.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kAtEndCells = 0.3;
constexpr double kStoppedAtEndCells = 1.2;
constexpr double kOffPathCells = 4;
constexpr double kSoundGapCells = 0.4;
constexpr double kWheelsReadyRad = 0.1;
constexpr size_t kPosesToSetOffBy = 3;

std::vector<Point2> PositionsOf(const Stretch& stretch) {
  std::vector<Point2> positions;
  positions.reserve(stretch.poses.size());
  for (const Pose2& pose : stretch.poses) positions.push_back(pose.position());
  return positions;
}

// The mean over its beginning.
double FirstCurvatureOf(const Stretch& stretch) {
  const Pose2& from = stretch.poses.front();
  const Pose2& to = stretch.poses[std::min(kPosesToSetOffBy, stretch.poses.size() - 1)];
  return (stretch.in_reverse ? -1 : 1) * WrapAngle(to.yaw() - from.yaw()) / std::max(Distance(from, to), 1e-6);
}

}  // namespace

bool HasReversing(const CarPath& path) { return std::ranges::any_of(path, &Stretch::in_reverse); }

PathFollower::PathFollower(const RobotProfile& profile, std::unique_ptr<LocalPlanner> local_planner)
    : car_(profile), geometry_(profile.drive.car), local_planner_(std::move(local_planner)) {}

void PathFollower::Begin(CarPath path) {
  path_ = std::move(path);
  has_set_off_ = has_moved_ = false;
}

Twist2 PathFollower::Steer(const Situation& situation) {
  const BodyState& state = situation.motion.at_reply;
  Advance(state);
  if (path_.empty()) return {};
  const Stretch& stretch = path_.front();
  const double gear = stretch.in_reverse ? -1 : 1;
  if (!Stands(state) && gear * state.velocity.vx < 0) return {};
  if (!has_set_off_ && Stands(state)) {
    const double steering = SteeringFor(FirstCurvatureOf(stretch), geometry_);
    if (std::abs(steering - state.steering_angle) > kWheelsReadyRad) {
      return CarTwist(gear * kSteerOnlyMps, steering, geometry_);
    }
  }
  has_set_off_ = true;
  has_moved_ = has_moved_ || !Stands(state);

  const std::vector<Point2> positions = PositionsOf(stretch);
  return local_planner_->Steer({.motion = situation.motion,
                                .path = positions,
                                .obstacles = situation.hazards,
                                .margin_m = situation.margin_m,
                                .movers = situation.surroundings.robots,
                                .in_reverse = stretch.in_reverse,
                                .end_yaw = stretch.poses.back().yaw()});
}

double PathFollower::LengthLeft() const {
  double metres = 0;
  for (const Stretch& stretch : path_) metres += LengthOf(PositionsOf(stretch));
  return metres;
}

bool PathFollower::IsSound(const Situation& situation) const {
  const Pose2& pose = situation.motion.at_reply.local_from_body;
  if (path_.empty() || Distance(path_.front().poses.front(), pose) > kOffPathCells * car_.cell_m()) return false;
  const std::span<const Point2> obstacles = situation.surroundings.obstacles;
  const double gap_m = car_.GapTo(obstacles, pose, kSoundGapCells * car_.cell_m() + situation.margin_m) - 0.01;
  return std::ranges::all_of(path_, [&](const Stretch& stretch) {
    for (size_t i = 1; i < stretch.poses.size(); i += 2) {
      if (car_.GapTo(obstacles, stretch.poses[i], gap_m) < gap_m) return false;
    }
    return true;
  });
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
