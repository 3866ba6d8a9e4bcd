#include "agent/navigation/navigator.h"

#include <algorithm>

#include "agent/navigation/perception.h"
#include "agent/navigation/pilots.h"

namespace covey {
namespace {

constexpr double kShortestPeriodS = 0.02;
constexpr double kLongestPeriodS = 0.5;

RobotProfile WithSpeedLimit(RobotProfile profile, double limit_mps) {
  profile.drive.max_speed_mps = std::min(profile.drive.max_speed_mps, limit_mps);
  profile.drive.max_reverse_speed_mps = std::min(profile.drive.max_reverse_speed_mps, limit_mps);
  return profile;
}

}  // namespace

class Navigator::Impl {
 public:
  Impl(const NavigationOptions& options, const RobotProfile& profile)
      : options_(options),
        profile_(WithSpeedLimit(profile, options.max_speed_mps)),
        perception_(options, profile),
        gate_(options.safety, profile_) {}

  DriveCommand Carry(const Assignment& assignment, const SensorFrame& frame, const Pose2& local_from_body,
                     std::span<const NearbyRobot> neighbours) {
    const Motion motion = MotionAt(frame, local_from_body);
    time_s_ = frame.time_s;
    last_command_ = {};
    Accept(assignment);
    if (report_.state != GoalState::kDriving || assignment.stopped) return {};

    gate_.Watch(frame);
    perception_.Update(frame, local_from_body, neighbours);
    const Situation situation{time_s_, motion, perception_.surroundings(), perception_.hazards(),
                              options_.safety.margin_m};
    const Steering steering = Pursue(*assignment.goal, situation);
    last_command_ = gate_.Limit(steering.velocity, motion, {situation.hazards, situation.surroundings.robots});
    return {last_command_};
  }

  const GoalReport& report() const { return report_; }

 private:
  Motion MotionAt(const SensorFrame& frame, const Pose2& local_from_body) const {
    const BodyState now{local_from_body, frame.velocity};
    return {.now = now,
            .at_reply = Advance(now, last_command_, profile_.drive.command_delay_s, profile_.drive),
            .period_s = std::clamp(frame.time_s - time_s_, kShortestPeriodS, kLongestPeriodS)};
  }

  void Accept(const Assignment& assignment) {
    if (assignment.stopped) pilot_.reset();
    if (!assignment.goal) {
      report_ = {};
    } else if (assignment.goal->id != report_.id) {
      report_ = {.id = assignment.goal->id, .state = GoalState::kDriving};
      pilot_.reset();
    }
  }

  Steering Pursue(const Goal& goal, const Situation& situation) {
    if (!pilot_) pilot_ = MakePilot(options_, profile_, situation);
    const Steering steering = pilot_->Steer(goal, situation);
    report_ = {goal.id, steering.state, steering.failure};
    perception_.Drop(steering.forget);
    return steering;
  }

  NavigationOptions options_;
  RobotProfile profile_;
  Perception perception_;
  SafetyGate gate_;
  std::unique_ptr<Pilot> pilot_;

  double time_s_ = 0;
  Twist2 last_command_;
  GoalReport report_;
};

Navigator::Navigator(const NavigationOptions& options, const RobotProfile& profile)
    : impl_(std::make_unique<Impl>(options, profile)) {}
Navigator::Navigator(Navigator&& other) noexcept = default;
Navigator& Navigator::operator=(Navigator&& other) noexcept = default;
Navigator::~Navigator() = default;

DriveCommand Navigator::Carry(const Assignment& assignment, const SensorFrame& frame, const Pose2& local_from_body,
                              std::span<const NearbyRobot> neighbours) {
  return impl_->Carry(assignment, frame, local_from_body, neighbours);
}

const GoalReport& Navigator::report() const { return impl_->report(); }

}  // namespace covey
