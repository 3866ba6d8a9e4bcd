#include "agent/control/wall/wall_follower.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "agent/control/room_to_turn.h"
#include "agent/control/wall/contour.h"
#include "shared/config/wall_task.h"

namespace covey {
namespace {

constexpr double kLeastLaneM = 0.8;
constexpr double kCornerBeyondLaneM = 0.5;
constexpr double kLeastLookAheadM = 0.15;
constexpr double kShareOfLimits = 0.5;  // Of the turn rate and the braking, for planned bends.
constexpr double kSteepestApproach = 1;
constexpr double kStandsToTurn = 0.7;   // With this much of a turn to make, it makes it on the spot.
constexpr double kSummedErrorM = 0.05;  // A greater error is a manoeuvre, and no bias.
constexpr double kGapHysteresisM = 0.03;

constexpr double kNearWallM = 1.5;  // Beyond the offset, for the first wall.
constexpr double kWrongSideM = 1;   // One that is on the wrong side counts as so much farther.
constexpr double kOffLaneM = 0.25;
constexpr double kWallGoneM = 0.5;
constexpr double kAbreastM = 0.1;
constexpr double kCornerBegins = Radians(30);
constexpr double kInnerCornerEnds = Radians(75);

constexpr double kProgressM = 0.4;
constexpr double kFrozenS = 0.6;
constexpr double kPatienceS = 12;
constexpr double kGiveUpS = 60;

const Point2* NearestTo(std::span<const Point2> points, const Point2& place) {
  const auto nearest =
      std::ranges::min_element(points, {}, [&](const Point2& point) { return (point - place).squaredNorm(); });
  return nearest == points.end() ? nullptr : &*nearest;
}

double BrakingDistance(double speed_mps, const DriveLimits& drive) {
  return speed_mps * speed_mps / (2 * kShareOfLimits * drive.max_acceleration_mps2);
}

}  // namespace

Point2 WallFollower::View::FromLocal(const Point2& point) const {
  return local_from_body.Unrotate(point - local_from_body.position()).cwiseProduct(Point2(1, mirror));
}

Point2 WallFollower::View::ToLocal(const Point2& point) const {
  return local_from_body * Point2(point.x(), mirror * point.y());
}

WallFollower::WallFollower(const WallOptions& options, const WallTask& task, RobotProfile profile)
    : options_(options),
      profile_(std::move(profile)),
      mirror_(task.side == Side::kRight ? 1 : -1),
      offset_m_(OffsetFromWall(profile_.footprint, task)),
      room_m_(RoomToTurn(profile_.footprint)),
      is_able_(CheckCanFollowWall(CapabilitiesOf(profile_), task).ok()),
      random_(task.seed) {}

Steering WallFollower::Steer(const Situation& situation, std::span<const Point2> walls, double speed_limit_mps) {
  if (!is_able_) return {.state = GoalState::kFailed, .failure = GoalFailure::kNoPath};
  const double speed_mps = std::min({options_.speed_mps, profile_.drive.max_speed_mps, speed_limit_mps});
  const View view = Look(situation.motion.at_reply.local_from_body, walls);
  if (!progress_) TakeNearestWall(view);
  if (!hold_) SeekWall(view, speed_mps);

  const std::optional<Lane> lane = FindLane(view, speed_mps);
  Steering steering{.velocity = lane && !GoesStraightOn(view, *lane)
                                    ? Follow(*lane, situation.motion, speed_mps)
                                    : DriveAt(view.HeadingOf(crossing_.yaw), speed_mps)};
  steering.velocity.wz *= mirror_;
  GetUnstuck(situation, view, steering);
  return steering;
}

WallFollower::View WallFollower::Look(const Pose2& local_from_body, std::span<const Point2> walls) const {
  View view{.local_from_body = local_from_body, .mirror = mirror_};
  view.points.reserve(walls.size());
  for (const Point2& point : walls) view.points.push_back(view.FromLocal(point));
  return view;
}

void WallFollower::TakeNearestWall(const View& view) {
  crossing_ = {.yaw = view.local_from_body.yaw(), .has_left_wall = true};
  hold_.reset();
  const auto cost_m = [](const Point2& point) { return point.norm() + (point.y() > 0 ? kWrongSideM : 0); };
  const auto best = std::ranges::min_element(view.points, {}, cost_m);
  if (best != view.points.end() && cost_m(*best) < offset_m_ + kNearWallM) hold_ = {.wall = view.ToLocal(*best)};
}

// Takes hold of whatever is in the way, or of a wall that comes up alongside, as it does after a door.
void WallFollower::SeekWall(const View& view, double speed_mps) {
  const Point2 forward = UnitVector(view.HeadingOf(crossing_.yaw));
  const std::optional<Contact> ahead = CastDisc(view.points, room_m_, forward);
  if (ahead && ahead->centre.norm() + room_m_ < offset_m_ + kOffLaneM + BrakingDistance(speed_mps, profile_.drive)) {
    hold_ = {.wall = view.ToLocal(ahead->point)};
    return;
  }
  const auto alongside = std::ranges::find_if(view.points, [&](const Point2& point) {
    return std::abs(point.dot(forward)) < kAbreastM && Cross(forward, point) < 0 &&
           point.norm() < offset_m_ + kOffLaneM;
  });
  if (alongside == view.points.end()) {
    crossing_.has_left_wall = true;
  } else if (crossing_.has_left_wall) {
    hold_ = {.wall = view.ToLocal(*alongside)};
  }
}

std::optional<Lane> WallFollower::FindLane(const View& view, double speed_mps) {
  if (!hold_) return std::nullopt;
  Point2 wall = view.FromLocal(hold_->wall);
  const Point2* nearest = NearestTo(view.points, Point2::Zero());
  std::optional<Contact> contact;
  // A gap that has been judged wide enough stays so, whatever the next scan's noise.
  LaneShape shape{.offset_m = offset_m_,
                  .room_m = room_m_ + (hold_->is_narrow ? 0 : kGapHysteresisM),
                  .length_m = kLeastLaneM + BrakingDistance(speed_mps, profile_.drive)};
  if (nearest != nullptr) {
    // On the way to a wall, whatever else comes too near is the wall.
    if (wall.norm() > offset_m_ + kOffLaneM && nearest->norm() < offset_m_) wall = *nearest;
    shape.room_m = std::min(shape.room_m, nearest->norm());
    contact = CastDisc(view.points, shape.room_m, wall.normalized());
  }
  if (!contact || contact->centre.norm() > wall.norm() + kWallGoneM) {  // It was a person, or a door.
    TakeNearestWall(view);
    return std::nullopt;
  }
  const double contour_m = shape.length_m + 2 * offset_m_ + kCornerBeyondLaneM;
  Lane lane = TraceLane(TraceContour(view.points, *contact, contour_m), view.points, shape);
  hold_->wall = view.ToLocal(lane.wall);
  hold_->is_narrow = lane.is_narrow;
  return lane;
}

// Draws once for each quarter turn that the lane is about to make round the wall.
bool WallFollower::GoesStraightOn(const View& view, const Lane& lane) {
  if (!hold_->straight_yaw) {
    if (std::abs(lane.Error()) < kOffLaneM) hold_->straight_yaw = view.YawOf(lane.HeadingAt(0));
    return false;
  }
  const double turn =
      WrapAngle(view.HeadingOf(*hold_->straight_yaw) - lane.HeadingAt(offset_m_ * kCornerBegins + kLeastLookAheadM));
  if (turn < -kInnerCornerEnds) *hold_->straight_yaw += mirror_ * kPi / 2;
  if (turn < kCornerBegins) return false;
  *hold_->straight_yaw -= mirror_ * kPi / 2;
  if (std::ldexp(static_cast<double>(random_()), -64) >= options_.straight_on_chance) return false;
  crossing_ = {.yaw = view.YawOf(lane.HeadingAt(0))};
  hold_.reset();
  return true;
}

// The error's derivative along the wall is the angle to the lane, which has far less noise than a difference of ranges.
// Taking that angle a little ahead makes up for the lag in a bend.
Twist2 WallFollower::Follow(const Lane& lane, const Motion& motion, double speed_mps) {
  const double now_mps = std::max(0.0, motion.at_reply.velocity.vx);
  const double error_m = lane.Error();
  if (std::abs(error_m) < kSummedErrorM) {
    const double most_m2 = kSummedErrorM * options_.kp / std::max(options_.ki, 1.0);
    hold_->error_sum_m2 = std::clamp(hold_->error_sum_m2 + error_m * now_mps * motion.period_s, -most_m2, most_m2);
  }
  const double approach = (options_.kp * error_m + options_.ki * hold_->error_sum_m2) / options_.kd;
  const double heading = lane.HeadingOver(std::max(kLeastLookAheadM, 2 * now_mps / options_.kd));
  const DriveLimits& drive = profile_.drive;
  const double bends_mps =
      lane.SpeedLimit(kShareOfLimits * drive.max_turn_rate_rps, kShareOfLimits * drive.max_acceleration_mps2);
  return DriveAt(WrapAngle(heading - std::clamp(approach, -kSteepestApproach, kSteepestApproach)),
                 std::min(speed_mps, bends_mps));
}

Twist2 WallFollower::DriveAt(double heading, double speed_mps) const {
  const double most_rps = std::abs(TurnRateFor(heading, profile_.drive));
  return {.vx = speed_mps * std::max(0.0, 1 - std::pow(heading / kStandsToTurn, 2)),
          .wz = std::clamp(options_.kd * heading, -most_rps, most_rps)};
}

// A robot that the gate holds first finds room to turn. If it still gets nowhere, it lets go of its wall.
void WallFollower::GetUnstuck(const Situation& situation, const View& view, Steering& steering) {
  const auto& [pose, velocity, steering_angle] = situation.motion.now;
  const bool was_halted = situation.time_s - std::exchange(time_s_, situation.time_s) > 2 * situation.motion.period_s;
  if (!progress_ || was_halted || (pose.position() - progress_->position).norm() > kProgressM) {
    progress_ = {pose.position(), time_s_, time_s_};
    moved_s_ = time_s_;
  }
  if (std::hypot(velocity.vx, velocity.vy) > 0.02 || std::abs(velocity.wz) > 0.1) moved_s_ = time_s_;

  if (time_s_ - progress_->time_s > kGiveUpS) {
    steering = {.state = GoalState::kFailed, .failure = GoalFailure::kNoProgress};
  } else if (time_s_ - progress_->remedy_s > kPatienceS) {
    progress_->remedy_s = time_s_;
    crossing_ = {.yaw = view.YawOf(kPi / 2)};
    hold_.reset();
    steering.forget = Forget::kStale;
  } else if (is_cramped_ || time_s_ - moved_s_ > kFrozenS) {
    const LocalProblem problem{
        .motion = situation.motion, .obstacles = situation.hazards, .margin_m = situation.margin_m};
    is_cramped_ =
        !HasRoomToTurn(Clearance(profile_.footprint, situation.hazards, pose.position(), 1), problem, is_cramped_);
    if (!is_cramped_) return;
    const std::optional<Twist2> way_out = DriveToRoomToTurn(problem, profile_);
    steering.velocity = way_out.value_or(steering.velocity);
    if (!way_out) steering.forget = Forget::kBlindStart;
  }
}

}  // namespace covey
