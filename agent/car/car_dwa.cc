#include "agent/car/car_dwa.h"

#include <algorithm>
#include <optional>

#include "shared/config/ackermann.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kRolloutStepS = 0.15;
constexpr double kSampleHeldS = 0.7;
constexpr double kPursuitLengths = 0.16;  // How far ahead a car at rest aims...
constexpr double kPursuitS = 0.5;         // ...and how that grows with speed.
constexpr double kHarmlessLagS = 0.15;    // Of the steering.
constexpr double kStandingLagS = 0.5;

constexpr double kSpareGapM = 0.02;  // Beyond the gate's margin.
constexpr double kMoverGapM = 0.5;
constexpr double kStrayCost = 4;    // For each square metre off the path, each second.
constexpr double kCrowdedCost = 1;  // For each second at no gap.

// Carries the path on along its last curve, so that there is always something to aim at.
std::vector<Point2> Extended(const LocalProblem& problem, double by_m) {
  std::vector<Point2> path(problem.path.begin(), problem.path.end());
  if (path.size() == 1) path.insert(path.begin(), problem.motion.now.local_from_body.position());
  const Point2 last = path.back() - path[path.size() - 2];
  double yaw = Bearing(last);
  double curvature = 0;
  if (problem.end_yaw && last.norm() > 0) {
    const double half_turn = WrapAngle(*problem.end_yaw + (problem.in_reverse ? kPi : 0) - yaw);
    yaw += half_turn;
    curvature = 2 * half_turn / last.norm();
  }
  const Pose2 end(path.back(), yaw);
  for (const double share : {0.2, 0.4, 0.6, 0.8, 1.0}) {
    path.push_back(end * Integrate({by_m, 0, curvature * by_m}, share).position());
  }
  return path;
}

struct Outcome {
  double steering_angle = 0;  // To begin with.
  double speed_mps = 0;
  double cost = 0;
  bool is_comfortable = true;
};

class CarRollouts {
 public:
  CarRollouts(const LocalProblem& problem, const DwaOptions& options, const DriveLimits& drive, const CarShape& car)
      : problem_(problem),
        drive_(drive),
        car_(car),
        gear_(problem.in_reverse ? -1 : 1),
        top_mps_(
            std::min(problem.speed_limit_mps, problem.in_reverse ? drive.max_reverse_speed_mps : drive.max_speed_mps)),
        horizon_s_(options.horizon_s + top_mps_ / drive.max_acceleration_mps2),
        comfortable_m_(std::max(options.comfortable_gap_m, problem.margin_m + 2 * kSpareGapM)) {
    const double aim_m = kPursuitLengths * car.length_m() + kPursuitS * top_mps_;
    path_ = Extended(problem, aim_m);
    end_m_ = LengthOf(std::span(path_).first(std::max<size_t>(2, problem.path.size())));
    const Pose2& pose = problem.motion.at_reply.local_from_body;
    start_m_ = ProgressAlong(path_, pose.position(), 0, end_m_);
    const double reach_m = car.footprint.OuterRadius() + top_mps_ * horizon_s_ + comfortable_m_;
    for (const Point2& point : problem.obstacles) {
      if ((point - pose.position()).squaredNorm() < reach_m * reach_m) obstacles_.push_back(point);
    }
    // A car that is too near something already need only come no nearer.
    least_gap_m_ = car.GapTo(obstacles_, pose, problem.margin_m + kSpareGapM + 0.005) - 0.005;
  }

  // `swerve` is added to the steering angle of pursuit, at first.
  Outcome Try(double swerve, double speed_share) const {
    Outcome outcome;
    BodyState state = problem_.motion.at_reply;
    double progress_m = start_m_;
    for (double time_s = 0; time_s < horizon_s_; time_s += kRolloutStepS) {
      const double lock = drive_.car.max_steering_angle;
      const double steering =
          std::clamp(Pursuit(state, progress_m) + (time_s < kSampleHeldS ? swerve : 0), -lock, lock);
      const double speed_mps = SpeedFor(state, steering, progress_m, speed_share);
      if (time_s == 0) outcome = {steering, speed_mps};
      state = Advance(state, CarTwist(gear_ * speed_mps, steering, drive_.car), kRolloutStepS, drive_);
      const Pose2& pose = state.local_from_body;
      const double gap_m = car_.GapTo(obstacles_, pose, comfortable_m_);
      if (gap_m < least_gap_m_ || MeetsMover(pose, time_s + kRolloutStepS)) {
        outcome.speed_mps = std::min(outcome.speed_mps, SpeedToStopIn(progress_m - start_m_, drive_));
        outcome.cost += kCrowdedCost * (horizon_s_ - time_s);
        outcome.is_comfortable = false;
        break;
      }
      progress_m = ProgressAlong(path_, pose.position(), progress_m, progress_m + 2 * top_mps_ * kRolloutStepS);
      const double stray = SquaredStray(pose, progress_m);
      outcome.cost += (kStrayCost * stray + kCrowdedCost * std::pow(1 - gap_m / comfortable_m_, 3)) * kRolloutStepS;
      outcome.is_comfortable = outcome.is_comfortable && gap_m >= comfortable_m_;
    }
    outcome.cost -= progress_m - start_m_;
    return outcome;
  }

 private:
  // The steering angle of the arc that meets the path a little way on.
  double Pursuit(const BodyState& state, double progress_m) const {
    const double aim_m = kPursuitLengths * car_.length_m() + kPursuitS * std::abs(state.velocity.vx);
    const Pose2& pose = state.local_from_body;
    const Point2 aim = pose.Unrotate(PointAlong(path_, progress_m + aim_m) - pose.position());
    return SteeringFor(2 * aim.y() / std::max(aim.squaredNorm(), 1e-6), drive_.car);
  }

  // Of the axle and of the nose, from where the path would have them.
  double SquaredStray(const Pose2& pose, double progress_m) const {
    const Point2 behind = PointAlong(path_, progress_m - car_.cell_m());
    const Point2 heading = gear_ * (PointAlong(path_, progress_m + car_.cell_m()) - behind).normalized();
    const Point2 at_axle = pose.position() - PointAlong(path_, progress_m);
    return at_axle.squaredNorm() + (at_axle + (pose.heading() - heading) * car_.high.x()).squaredNorm();
  }

  // Never zero, so that the command still says how to steer.
  double SpeedFor(const BodyState& state, double steering, double progress_m, double share) const {
    const double lag_s = std::abs(steering - state.steering_angle) / drive_.car.max_steering_rate_rps;
    const double readiness = std::clamp((kStandingLagS - lag_s) / (kStandingLagS - kHarmlessLagS), 0.0, 1.0);
    const double speed_mps = std::min(top_mps_ * share, SpeedToStopIn(end_m_ - progress_m, drive_));
    return std::max(kSteerOnlyMps, speed_mps * readiness);
  }

  bool MeetsMover(const Pose2& pose, double time_s) const {
    return std::ranges::any_of(problem_.movers, [&](const NearbyRobot& mover) {
      const Point2 place = mover.position + mover.velocity * time_s;
      const double room_m = mover.radius_m + kMoverGapM;
      const double gap_m = car_.GapTo({&place, 1}, pose, room_m);
      // Only if the car's own motion brings them nearer.
      return gap_m < room_m &&
             gap_m < car_.GapTo({&place, 1}, problem_.motion.at_reply.local_from_body, room_m) - 0.05 &&
             mover.velocity.norm() > 0.1;
    });
  }

  const LocalProblem& problem_;
  const DriveLimits& drive_;
  const CarShape& car_;
  double gear_;
  double top_mps_;
  double horizon_s_;
  double comfortable_m_;
  std::vector<Point2> path_;
  double start_m_ = 0;
  double end_m_ = 0;
  std::vector<Point2> obstacles_;
  double least_gap_m_ = 0;
};

}  // namespace

Twist2 CarDwa::Steer(const LocalProblem& problem) {
  const CarRollouts rollouts(problem, options_, drive_, car_);
  Outcome best = rollouts.Try(0, 1);
  if (!best.is_comfortable) {
    for (const double speed_share : {1.0, 0.4}) {
      for (const double lock : {0.0, 0.1, -0.1, 0.25, -0.25, 0.5, -0.5}) {
        const Outcome outcome = rollouts.Try(lock * drive_.car.max_steering_angle, speed_share);
        if (outcome.cost < best.cost) best = outcome;
      }
    }
  }
  return CarTwist((problem.in_reverse ? -1 : 1) * std::max(kSteerOnlyMps, best.speed_mps), best.steering_angle,
                  drive_.car);
}

}  // namespace covey
