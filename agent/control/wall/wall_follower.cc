#include "agent/control/wall/wall_follower.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "agent/control/axle_frame.h"
#include "agent/control/room_to_turn.h"
#include "agent/control/wall/contour.h"
#include "shared/config/wall_task.h"

namespace covey {
namespace {

constexpr double kLeastLaneM = 0.8;
constexpr double kLaneForCameraM = 1.2;  // More, since a camera must see the floor from afar.
constexpr double kCornerBeyondLaneM = 0.5;
constexpr double kLeastLookAheadM = 0.15;
constexpr double kShareOfLimits = 0.5;  // Of the turn rate and the braking, for planned bends.
constexpr double kSteepestApproach = 1;
constexpr double kStandsToTurn = 0.7;   // With this much of a turn to make, it makes it on the spot.
constexpr double kSummedErrorM = 0.05;  // A greater error is a manoeuvre, and no bias.
constexpr double kLeastShareWhileTurning = 0.4;
constexpr double kGapHysteresisM = 0.03;

// A car's, in turning radii.
constexpr double kCarLaneRadii = 2;
constexpr double kCarDiscRadii = 1.2;  // It keeps out of gaps in which it could not turn round.
constexpr double kCarLookAheadRadii = 0.8;
constexpr double kCarGainRadii = 1.25;  // It acts over this length as another robot does over a metre.

constexpr double kNearWallM = 1.5;  // Beyond the offset, for the first wall.
constexpr double kWrongSideM = 1;   // One that is on the wrong side counts as so much farther.
constexpr double kOffLaneM = 0.25;
constexpr double kWallGoneM = 0.5;
constexpr double kAbreastM = 0.1;
constexpr double kRecentM = 0.7;
constexpr double kCornerBegins = Radians(30);
constexpr double kInnerCornerEnds = Radians(75);

constexpr double kProgressM = 0.4;
constexpr double kInTheWayM = 0.1;
constexpr double kFrozenS = 0.6;
constexpr double kCarFrozenS = 2;  // Its wheels may have to go from lock to lock.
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

// How far the robot drives in this period.
double StepOf(const Motion& motion) {
  return std::hypot(motion.at_reply.velocity.vx, motion.at_reply.velocity.vy) * motion.period_s;
}

std::optional<Point2> WhereToLook(const Lane& lane, const WallView& view, const Situation& situation) {
  if (!situation.where_to_look) return std::nullopt;
  std::vector<Point2> path;
  path.reserve(lane.poses.size());
  for (const Pose2& pose : lane.poses) path.push_back(view.ToLocal(pose.position()));
  return situation.where_to_look(path);
}

}  // namespace

WallFollower::WallFollower(const WallOptions& options, const WallTask& task, RobotProfile profile)
    : options_(options),
      profile_(std::move(profile)),
      side_(task.side),
      offset_m_(OffsetFromWall(profile_.footprint, task)),
      room_m_(std::min(RoomToTurn(profile_.footprint), offset_m_)),
      turn_radius_m_(CapabilitiesOf(profile_).min_turn_radius_m),
      is_able_(CheckCanFollowWall(CapabilitiesOf(profile_), task).ok()),
      random_(task.seed) {
  if (profile_.drive.type == DriveType::kAckermann) car_.emplace(AboutAxle(profile_), side_);
}

Steering WallFollower::Steer(const Situation& situation, const ObstacleSources& obstacles, double speed_limit_mps) {
  if (!is_able_) return {.state = GoalState::kFailed, .failure = GoalFailure::kNoPath};
  if (situation.time_s - std::exchange(time_s_, situation.time_s) > 2 * situation.motion.period_s) {
    progress_.time_s = progress_.remedy_s = moved_s_ = time_s_;  // It has just begun, or has been halted.
  }
  if (const std::optional<Twist2> velocity = LookAgain(situation, obstacles)) return {.velocity = *velocity};

  const double speed_mps = std::min({options_.speed_mps, profile_.drive.max_speed_mps, speed_limit_mps});
  const WallView view(situation.motion.at_reply.local_from_body, side_, obstacles, situation.surroundings.robots);
  if (!hold_ && !crossing_) TakeNearestWall(view);
  if (!hold_) SeekWall(view, speed_mps);
  const std::optional<Lane> lane = FindLane(view, speed_mps);
  const Twist2 velocity = lane && !GoesStraightOn(view, *lane, situation.motion)
                              ? Follow(*lane, view, situation, speed_mps)
                              : CrossFloor(view, situation.motion, speed_mps);
  Steering steering{.velocity = view.ToBody(velocity)};
  GetUnstuck(situation, view, steering);
  return steering;
}

void WallFollower::TakeNearestWall(const WallView& view) {
  crossing_ = {.yaw = view.YawOf(0), .has_left_wall = true};
  hold_.reset();
  const auto cost_m = [&](const Point2& point) {
    // Two robots that took each other for walls would go round and round.
    return view.MayMove(point) ? HUGE_VAL : point.norm() + (point.y() > 0 ? kWrongSideM : 0);
  };
  const auto best = std::ranges::min_element(view.points(), {}, cost_m);
  if (best != view.points().end() && cost_m(*best) < offset_m_ + kNearWallM) hold_ = {.wall = view.ToLocal(*best)};
}

// Takes hold of whatever is in the way, or of a wall that comes up alongside, as it does after a door.
void WallFollower::SeekWall(const WallView& view, double speed_mps) {
  const Point2 forward = UnitVector(view.HeadingOf(crossing_->yaw));
  const std::optional<Contact> ahead = CastDisc(view.points(), room_m_, forward);
  const double turning_m = BrakingDistance(speed_mps, profile_.drive) + kCarLaneRadii * turn_radius_m_;
  if (ahead && ahead->centre.norm() + room_m_ < offset_m_ + kOffLaneM + turning_m) {
    hold_ = {.wall = view.ToLocal(ahead->point)};
    return;
  }
  const auto alongside = std::ranges::find_if(view.points(), [&](const Point2& point) {
    return std::abs(point.dot(forward)) < kAbreastM && Cross(forward, point) < 0 &&
           point.norm() < offset_m_ + kOffLaneM;
  });
  if (alongside == view.points().end()) {
    crossing_->has_left_wall = true;
  } else if (crossing_->has_left_wall) {
    hold_ = {.wall = view.ToLocal(*alongside)};
  }
}

std::optional<Lane> WallFollower::FindLane(const WallView& view, double speed_mps) {
  if (!hold_) return std::nullopt;
  Point2 wall = view.FromLocal(hold_->wall);
  const Point2* nearest = NearestTo(view.points(), Point2::Zero());
  std::optional<Contact> contact;
  // A gap that has been judged wide enough stays so, whatever the next scan's noise.
  LaneShape shape{.offset_m = offset_m_,
                  .room_m = room_m_ + (hold_->is_narrow ? 0 : kGapHysteresisM),
                  .length_m = kLeastLaneM + (profile_.cameras.empty() ? 0 : kLaneForCameraM) +
                              kCarLaneRadii * turn_radius_m_ + BrakingDistance(speed_mps, profile_.drive)};
  if (nearest != nullptr) {
    // On the way to a wall, whatever else comes too near is the wall.
    if (wall.norm() > offset_m_ + kOffLaneM && nearest->norm() < offset_m_) wall = *nearest;
    shape.room_m = std::min(shape.room_m, nearest->norm());
    contact = CastWidestDisc(view.points(), shape.room_m, WidestDisc(view), wall.normalized());
  }
  if (!contact || contact->centre.norm() > wall.norm() + kWallGoneM) {  // It was a person, or a door.
    TakeNearestWall(view);
    return std::nullopt;
  }
  const double contour_m = shape.length_m + 2 * offset_m_ + kCornerBeyondLaneM;
  Lane lane = TraceLane(TraceContour(view.points(), *contact, contour_m), view.points(), shape);
  hold_->wall = view.ToLocal(lane.wall);
  hold_->is_narrow = lane.is_narrow;
  return lane;
}

// A car that is in a narrow road already must take it for a road, and not for a gap to keep out of.
double WallFollower::WidestDisc(const WallView& view) const {
  double radius_m = kCarDiscRadii * turn_radius_m_;
  for (const Point2& point : view.points()) {
    const bool is_across = point.y() > 0 && point.x() > 0 && point.x() < 2 * room_m_;
    if (is_across) radius_m = std::min(radius_m, (offset_m_ + point.y()) / 2 - kOffLaneM);
  }
  return radius_m;
}

// Draws once for each quarter turn that the lane is about to make round the wall.
bool WallFollower::GoesStraightOn(const WallView& view, const Lane& lane, const Motion& motion) {
  if (!hold_->bearings) {
    const double yaw = view.YawOf(lane.HeadingAt(0));
    if (std::abs(lane.Error()) < kOffLaneM) hold_->bearings = {yaw, yaw};
    return false;
  }
  auto& [quarter_yaw, recent_yaw] = *hold_->bearings;
  const double news = WrapAngle(view.YawOf(lane.HeadingAt(0)) - recent_yaw);
  recent_yaw += std::abs(news) > kCornerBegins ? news : news * std::min(1.0, StepOf(motion) / kRecentM);

  const double quarter = view.HeadingOf(quarter_yaw);
  const double ahead_m = offset_m_ * kCornerBegins + kLeastLookAheadM + kCarLookAheadRadii * turn_radius_m_;
  const double turn = WrapAngle(quarter - lane.HeadingAt(ahead_m));
  if (turn < -kInnerCornerEnds) quarter_yaw = view.YawOf(quarter + kPi / 2);
  if (turn < kCornerBegins) return false;
  quarter_yaw = view.YawOf(quarter - kPi / 2);
  if (std::ldexp(static_cast<double>(random_()), -64) >= options_.straight_on_chance) return false;
  crossing_ = {.yaw = recent_yaw};
  hold_.reset();
  return true;
}

// The error's derivative along the wall is the angle to the lane, which has far less noise than a difference of ranges.
// Taking that angle a little ahead makes up for the lag in a bend.
Twist2 WallFollower::Follow(const Lane& lane, const WallView& view, const Situation& situation, double speed_mps) {
  const Motion& motion = situation.motion;
  const DriveLimits& drive = profile_.drive;
  const double error_m = lane.Error();
  if (std::abs(error_m) < kSummedErrorM) {
    const double most_m2 = kSummedErrorM * options_.kp / std::max(options_.ki, 1.0);
    hold_->error_sum_m2 = std::clamp(hold_->error_sum_m2 + error_m * StepOf(motion), -most_m2, most_m2);
  }
  const double approach = std::clamp((options_.kp * error_m + options_.ki * hold_->error_sum_m2) / options_.kd,
                                     -kSteepestApproach, kSteepestApproach);
  if (car_) {
    const double heading =
        lane.HeadingOver(kCarLookAheadRadii * turn_radius_m_) - approach / (kCarGainRadii * turn_radius_m_);
    return DriveCarAt(WrapAngle(heading), speed_mps, lane.contour, view, motion);
  }
  speed_mps = std::min(speed_mps, lane.SpeedLimit(kShareOfLimits * drive.max_turn_rate_rps,
                                                  kShareOfLimits * drive.max_acceleration_mps2));
  const double look_ahead_m = std::max(kLeastLookAheadM, 2 * StepOf(motion) / motion.period_s / options_.kd);
  const double heading = WrapAngle(lane.HeadingOver(look_ahead_m) - approach);
  if (drive.type != DriveType::kOmnidirectional) return DriveAt(heading, speed_mps);

  // A robot that slides has no such lag, and is free to look round the corner as it comes to it.
  const std::optional<Point2> look_at = WhereToLook(lane, view, situation);
  const double turn = look_at ? Bearing(view.FromLocal(*look_at)) : heading;
  const Point2 velocity =
      UnitVector(lane.HeadingAt(0) - approach) * speed_mps * std::max(kLeastShareWhileTurning, std::cos(turn));
  return {velocity.x(), velocity.y(), DriveAt(turn, 0).wz};
}

Twist2 WallFollower::CrossFloor(const WallView& view, const Motion& motion, double speed_mps) const {
  const double heading = view.HeadingOf(crossing_->yaw);
  return car_ ? DriveCarAt(heading, speed_mps, {}, view, motion) : DriveAt(heading, speed_mps);
}

// A car steers in its own frame, and the view's mirror is its own inverse.
Twist2 WallFollower::DriveCarAt(double heading, double speed_mps, std::span<const Point2> wall, const WallView& view,
                                const Motion& motion) const {
  std::vector<Point2> wall_in_local;
  wall_in_local.reserve(wall.size());
  for (const Point2& point : wall) wall_in_local.push_back(view.ToLocal(point));
  const double curvature = view.ToBody({.wz = options_.kd * heading / (kCarGainRadii * turn_radius_m_)}).wz;
  return view.ToBody(car_->Drive(curvature, speed_mps, wall_in_local, motion));
}

Twist2 WallFollower::DriveAt(double heading, double speed_mps) const {
  const double most_rps = std::abs(TurnRateFor(heading, profile_.drive));
  return {.vx = speed_mps * std::max(0.0, 1 - std::pow(heading / kStandsToTurn, 2)),
          .wz = std::clamp(options_.kd * heading, -most_rps, most_rps)};
}

std::optional<Twist2> WallFollower::LookAgain(const Situation& situation, const ObstacleSources& obstacles) {
  const Pose2& pose = situation.motion.now.local_from_body;
  if (!second_look_) {
    if (car_ || time_s_ - moved_s_ <= kFrozenS || time_s_ - progress_.time_s > kGiveUpS / 2) return std::nullopt;
    const auto gap_m = [&](const Point2& point) {
      return profile_.footprint.DistanceTo(pose.Unrotate(point - pose.position()));
    };
    const auto nearest = std::ranges::min_element(obstacles.unseen, {}, gap_m);
    if (nearest == obstacles.unseen.end() || gap_m(*nearest) > situation.margin_m + kInTheWayM) return std::nullopt;
    second_look_.emplace(*nearest, obstacles.sharp, situation, profile_);
  }
  const std::optional<Twist2> velocity = second_look_->Steer(situation);
  if (!velocity) second_look_.reset();
  progress_.remedy_s = moved_s_ = time_s_;
  return velocity;
}

// A robot that the gate holds first finds room to turn. If it still gets nowhere, it lets go of its wall.
void WallFollower::GetUnstuck(const Situation& situation, const WallView& view, Steering& steering) {
  const Pose2& pose = situation.motion.now.local_from_body;
  if ((pose.position() - progress_.position).norm() > kProgressM) progress_ = {pose.position(), time_s_, time_s_};
  if (IsMoving(situation.motion.now.velocity)) moved_s_ = time_s_;

  if (time_s_ - progress_.time_s > kGiveUpS) {
    steering = {.state = GoalState::kFailed, .failure = GoalFailure::kNoProgress};
  } else if (car_) {
    GetCarUnstuck(situation, steering);
  } else if (time_s_ - progress_.remedy_s > kPatienceS) {
    progress_.remedy_s = time_s_;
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

// Each time that the gate holds a car, it changes direction.
void WallFollower::GetCarUnstuck(const Situation& situation, Steering& steering) {
  const bool is_held = time_s_ - moved_s_ > kCarFrozenS;
  if (is_held) moved_s_ = time_s_;
  const bool was_reversing = is_cramped_;
  if (is_held && !was_reversing && !car_->BeginReversing(situation)) {
    steering = {.state = GoalState::kFailed, .failure = GoalFailure::kNoProgress};
    return;
  }
  const std::optional<Twist2> backwards = car_->Reverse(situation.motion, is_held && was_reversing);
  is_cramped_ = backwards.has_value();
  steering.velocity = backwards.value_or(steering.velocity);
  if (is_held && was_reversing) steering.forget = Forget::kBlindStart;
}

}  // namespace covey
