#include "agent/navigation/navigator.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "agent/control/axle_frame.h"
#include "agent/control/wall/wall_follower.h"
#include "agent/navigation/perception.h"
#include "agent/navigation/pilots.h"
#include "agent/navigation/scout.h"

namespace covey {
namespace {

constexpr double kShortestPeriodS = 0.02;
constexpr double kLongestPeriodS = 0.5;
constexpr double kMemoryBeyondHorizonM = 0.6;
constexpr double kLongestSilenceS = 5;  // Then the goal fails, so that another robot can take it.
constexpr double kRecoilMps = 0.1;
constexpr double kRecoilS = 1;  // After the last touch.

RobotProfile WithSpeedLimit(RobotProfile profile, double limit_mps) {
  profile.drive.max_speed_mps = std::min(profile.drive.max_speed_mps, limit_mps);
  profile.drive.max_reverse_speed_mps = std::min(profile.drive.max_reverse_speed_mps, limit_mps);
  return profile;
}

// Straight away from what the robot touches, as nearly as its drive can.
Twist2 RecoilFrom(std::span<const Point2> touches, const RobotProfile& profile) {
  Point2 away = Point2::Zero();
  for (const Point2& touch : touches) away -= OutwardAt(touch, profile.footprint);
  away = away.normalized() * kRecoilMps;
  if (profile.drive.type == DriveType::kOmnidirectional) return {.vx = away.x(), .vy = away.y()};
  return {.vx = away.x() > 0 ? kRecoilMps : -kRecoilMps};
}

}  // namespace

class Navigator::Impl {
 public:
  Impl(const NavigationOptions& options, const RobotProfile& profile, const ObstacleOptions& obstacles)
      : options_(options),
        profile_(profile),
        perception_(obstacles, profile, FarthestHorizon(options.planning, profile.drive) + kMemoryBeyondHorizonM,
                    options.safety.margin_m),
        gate_(options.safety, AboutAxle(profile)) {}

  void Configure(PlannerChoice planner, double max_speed_mps, const ObstacleOptions& obstacles) {
    options_.planner = planner;
    options_.max_speed_mps = max_speed_mps;
    perception_.Configure(obstacles);
    pilot_.reset();
  }

  DriveCommand Carry(const Assignment& assignment, const SensorFrame& frame, const Pose2& local_from_body,
                     std::span<const NearbyRobot> neighbours) {
    const Motion motion = MotionAt(frame, local_from_body);
    time_s_ = frame.time_s;
    steering_angle_ = motion.at_reply.steering_angle;
    last_command_ = {};
    Accept(assignment);
    perception_.set_fences(assignment.fences);
    gate_.set_speed_limit(std::min(options_.max_speed_mps, assignment.max_speed_mps));
    const bool is_busy = report_.state == GoalState::kDriving || assignment.by_hand;
    if (is_busy) {
      perception_.Update(frame, local_from_body, neighbours);
    } else {
      perception_.Idle(frame, local_from_body, neighbours);
    }
    const std::optional<double> cameras_heard_s = perception_.obstacle_map().heard_s();
    if (is_car()) {
      gate_.Watch(AboutAxle(frame, profile_.drive), cameras_heard_s);
    } else {
      gate_.Watch(frame, cameras_heard_s);
    }
    halt_ = assignment.stopped ? Halt::kOperator : gate_.halt();
    if (halt_ != Halt::kSensorSilent || !is_busy) silent_since_s_ = time_s_;
    if (!is_busy || Waits()) return CommandFor({}, motion.now.steering_angle, profile_.drive);

    Situation situation{time_s_, motion, perception_.surroundings(), perception_.hazards(), options_.safety.margin_m};
    situation.headway_s = options_.safety.headway_s;
    situation.floor = perception_.floor();
    situation.people = perception_.people();
    if (cameras_heard_s) situation.where_to_look = std::bind_front(&ObstacleMap::WhereToLook, &obstacle_map());
    Steering steering{.velocity = assignment.by_hand.value_or(Twist2{})};
    if (!assignment.by_hand) steering = wall_task_ ? FollowWall(situation) : Pursue(*assignment.goal, situation);
    if (const std::vector<Point2> touches = TouchesOf(frame); !touches.empty()) {
      recoil_ = RecoilFrom(touches, profile_);
      if (recoil_.vx >= 0 || profile_.drive.max_reverse_speed_mps > 0) recoil_until_s_ = time_s_ + kRecoilS;
    }
    if (time_s_ < recoil_until_s_) steering.velocity = recoil_;
    last_command_ = gate_.Limit(steering.velocity, motion, {situation.hazards, situation.surroundings.robots});
    return CommandFor(last_command_, motion.at_reply.steering_angle, profile_.drive);
  }

  const GoalReport& report() const { return report_; }
  Halt halt() const { return halt_; }
  void ClearObstacles() { perception_.Clear(); }
  ObstacleMap& obstacle_map() { return perception_.obstacle_map(); }

 private:
  bool is_car() const { return profile_.drive.type == DriveType::kAckermann; }

  Motion MotionAt(const SensorFrame& frame, const Pose2& local_from_body) const {
    BodyState now{local_from_body, frame.velocity};
    if (is_car()) {
      now.local_from_body = local_from_body * BodyFromAxle(profile_.drive);
      now.velocity.vy = 0;
      now.steering_angle = frame.steering_angle.value_or(steering_angle_);
    }
    return {.now = now,
            .at_reply = Advance(now, last_command_, profile_.drive.command_delay_s, profile_.drive),
            .period_s = std::clamp(frame.time_s - time_s_, kShortestPeriodS, kLongestPeriodS)};
  }

  void Accept(const Assignment& assignment) {
    const std::optional<WallTask> wall_task = assignment.goal ? std::nullopt : assignment.follow_wall;
    const bool is_new_wall = std::exchange(wall_task_, wall_task) != wall_task;
    if (wall_task) {
      if (!is_new_wall) return;
      report_ = {.state = GoalState::kDriving};
      silent_since_s_ = time_s_;
      wall_follower_.emplace(options_.wall, *wall_task, profile_);
    } else if (!assignment.goal) {
      report_ = {};
    } else if (assignment.goal->id != report_.id) {
      report_ = {.id = assignment.goal->id, .state = GoalState::kDriving};
      silent_since_s_ = time_s_;
      pilot_.reset();
    }
  }

  // A halt is no fault of the route, so the pilot begins afresh after one.
  bool Waits() {
    if (halt_ == Halt::kNone || halt_ == Halt::kBumper || halt_ == Halt::kCliff) return false;
    pilot_.reset();
    if (time_s_ - silent_since_s_ > kLongestSilenceS) {
      report_ = {report_.id, GoalState::kFailed, GoalFailure::kSensorSilent};
    }
    return true;
  }

  Steering Pursue(const Goal& goal, const Situation& situation) {
    if (!pilot_) {
      const auto make_pilot = [this](const Situation& at_start) {
        return MakePilot(options_, WithSpeedLimit(profile_, options_.max_speed_mps), at_start);
      };
      const bool can_step_back = situation.where_to_look && !is_car();
      pilot_ = can_step_back ? MakeScout(make_pilot, obstacle_map(), profile_) : make_pilot(situation);
    }
    const Steering steering = pilot_->Steer(goal, situation);
    report_ = {goal.id, steering.state, steering.failure};
    perception_.Drop(steering.forget);
    return steering;
  }

  Steering FollowWall(const Situation& situation) {
    const Steering steering = wall_follower_->Steer(situation, perception_.sources(), options_.max_speed_mps);
    report_ = {.state = steering.state, .failure = steering.failure};
    perception_.Drop(steering.forget);
    return steering;
  }

  NavigationOptions options_;
  RobotProfile profile_;
  Perception perception_;
  SafetyGate gate_;
  std::unique_ptr<Pilot> pilot_;
  std::optional<WallTask> wall_task_;
  std::optional<WallFollower> wall_follower_;

  double time_s_ = 0;
  Twist2 last_command_;
  double steering_angle_ = 0;  // As reckoned, for a car that does not measure it.
  GoalReport report_;
  Halt halt_ = Halt::kNone;
  double silent_since_s_ = 0;
  Twist2 recoil_;
  double recoil_until_s_ = -std::numeric_limits<double>::infinity();
};

Navigator::Navigator(const NavigationOptions& options, const RobotProfile& profile, const ObstacleOptions& obstacles)
    : impl_(std::make_unique<Impl>(options, profile, obstacles)) {}
Navigator::Navigator(Navigator&& other) noexcept = default;
Navigator& Navigator::operator=(Navigator&& other) noexcept = default;
Navigator::~Navigator() = default;

void Navigator::Configure(PlannerChoice planner, double max_speed_mps, const ObstacleOptions& obstacles) {
  impl_->Configure(planner, max_speed_mps, obstacles);
}

DriveCommand Navigator::Carry(const Assignment& assignment, const SensorFrame& frame, const Pose2& local_from_body,
                              std::span<const NearbyRobot> neighbours) {
  return impl_->Carry(assignment, frame, local_from_body, neighbours);
}

void Navigator::ClearObstacles() { impl_->ClearObstacles(); }

const GoalReport& Navigator::report() const { return impl_->report(); }
Halt Navigator::halt() const { return impl_->halt(); }
ObstacleMap& Navigator::obstacle_map() { return impl_->obstacle_map(); }

}  // namespace covey
