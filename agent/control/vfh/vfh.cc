#include "agent/control/vfh/vfh.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "agent/control/local/gear_choice.h"
#include "agent/control/local/pace.h"
#include "agent/control/local/pursuit.h"
#include "agent/control/vfh/histogram.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kNearestTargetM = 0.3;
constexpr double kNarrowTargetM = 0.18;
constexpr double kTargetStepM = 0.1;
constexpr double kTargetS = 0.3;  // The robot goes no faster than reaches its target in this time, or it would weave.
constexpr double kSpareGapM = 0.003;
constexpr double kForeseenS = 1.5;
constexpr double kSlidingShare = 0.35;  // Of its speed, that an omnidirectional robot may have sideways.

// The obstacles, and the outline of each mover where it will be when the robot could reach it.
std::vector<Point2> WithMoversAhead(const LocalProblem& problem, const Outline& outline, double speed_mps) {
  constexpr int kOnRim = 12;
  const Pose2& pose = problem.motion.at_reply.local_from_body;
  std::vector<Point2> points(problem.obstacles.begin(), problem.obstacles.end());
  for (const NearbyRobot& mover : problem.movers) {
    const double apart_m = (mover.position - pose.position()).norm() - mover.radius_m - outline.radius_m();
    const double meeting_s = std::clamp(apart_m / (speed_mps + mover.velocity.norm()), 0.0, kForeseenS);
    const Point2 place = mover.position + meeting_s * mover.velocity;
    if ((place - pose.position()).norm() < mover.radius_m + outline.radius_m() + problem.margin_m) continue;
    for (int i = 0; i < kOnRim; ++i) points.emplace_back(place + mover.radius_m * UnitVector(2 * kPi * i / kOnRim));
  }
  return points;
}

// One step's view of the way ahead.
class Lookout {
 public:
  Lookout(const LocalProblem& problem, const VfhOptions& options, const DriveLimits& drive, const Outline& outline,
          bool reversing)
      : problem_(problem),
        options_(options),
        drive_(drive),
        gear_(reversing ? -1 : 1),
        top_speed_mps_(TopSpeed(problem, drive, reversing)),
        window_m_(std::max(2 * kNearestTargetM, top_speed_mps_ * options.window_s)),
        level_m_(ProgressAlong(problem.path, pose().position(), 0, window_m_ + 1)),
        left_m_(LengthOf(problem.path) - level_m_),
        field_(outline, WithMoversAhead(problem, outline, top_speed_mps_), pose().position(),
               window_m_ + outline.radius_m() + problem.margin_m + options.comfortable_gap_m),
        kept_m_(GapToKeep(field_, problem)) {}

  // `bearing` is the direction last chosen, and becomes this one.
  Twist2 Steer(std::optional<double>& bearing) const {
    const bool is_car = drive_.type == DriveType::kAckermann;
    const Point2 to_target = (is_car ? CarTarget() : Target()) - pose().position();
    const double target_m = to_target.norm();
    if (target_m == 0) return {};
    const double target_bearing = Bearing(to_target);
    const PolarHistogram histogram = is_car ? CarHistogram(to_target) : SwivelHistogram(to_target);
    const double previous = WrapAngle(bearing.value_or(facing()) - target_bearing) / kSectorRad;
    const std::optional<double> sector = ChooseDirection(histogram, options_.wide_valley_sectors, previous);
    if (!sector) return {};
    bearing = target_bearing + *sector * kSectorRad;

    const double to_end_m = is_car ? left_m_ : std::max(left_m_, (problem_.path.back() - pose().position()).norm());
    const double speed_mps = (1 - histogram.density(static_cast<int>(std::lround(*sector)))) *
                             std::min({top_speed_mps_, target_m / kTargetS, SpeedToStopIn(to_end_m, drive_)});
    const Point2 aim = pose().position() + target_m * UnitVector(*bearing);
    const Twist2 command = DriveAt(aim, gear_ * speed_mps, problem_.motion.at_reply, drive_);
    return drive_.type == DriveType::kOmnidirectional ? Sliding(command, *bearing, speed_mps) : command;
  }

 private:
  const Pose2& pose() const { return problem_.motion.at_reply.local_from_body; }
  double facing() const { return Bearing(gear_ * pose().heading()); }

  // A robot that can slide holds to `bearing` while it turns, and where it has room to, faces what it must look at.
  Twist2 Sliding(Twist2 command, double bearing, double speed_mps) const {
    const Point2 direction = UnitVector(bearing - pose().yaw());
    const double room_m = field_.outline().radius_m() + problem_.margin_m;
    const auto is_in_the_way = [&](const Point2& point) { return (point - pose().position()).norm() < room_m; };
    if (!problem_.look_at || std::ranges::any_of(field_.points(), is_in_the_way)) {
      command.vy = std::clamp(std::tan(bearing - pose().yaw()), -kSlidingShare, kSlidingShare) * command.vx;
      return command;
    }
    speed_mps *= std::max(kSlidingShare, direction.x());
    return {speed_mps * direction.x(), speed_mps * direction.y(),
            TurnRateFor(WrapAngle(Bearing(*problem_.look_at - pose().position()) - pose().yaw()), drive_)};
  }

  // The farthest point of the path in the window that the robot can drive straight to in comfort, or else a near one.
  Point2 Target() const {
    double nearest_m = kNearestTargetM;
    double farthest_m = window_m_;
    for (const Narrow& narrow : problem_.narrows) {
      if (level_m_ > narrow.to_m) continue;
      farthest_m = std::min(farthest_m, narrow.from_m - level_m_);
      nearest_m = std::clamp(narrow.from_m - level_m_, std::min(nearest_m, kNarrowTargetM), nearest_m);
    }
    for (int step = FloorToInt(std::min(farthest_m, left_m_ + kTargetStepM) / kTargetStepM);
         step * kTargetStepM > nearest_m; --step) {
      const Point2 target = PointAlong(problem_.path, level_m_ + step * kTargetStepM);
      if (IsComfortable(target, step * kTargetStepM)) return target;
    }
    return PointAlong(problem_.path, level_m_ + nearest_m);
  }

  // Whether the straight line to `target`, which is `along_m` along the path, has room or is the path itself.
  bool IsComfortable(const Point2& target, double along_m) const {
    constexpr double kOnPathM = 0.03;
    const Point2& from = pose().position();
    const double room_m = field_.outline().half_width_m() + problem_.margin_m + options_.comfortable_gap_m;
    bool is_path = true;
    for (int step = 1; step * kTargetStepM < along_m && is_path; ++step) {
      const Point2 place = PointAlong(problem_.path, level_m_ + step * kTargetStepM);
      is_path = (place - NearestOnSegment(place, from, target)).norm() < kOnPathM;
    }
    return is_path || std::ranges::none_of(field_.points(), [&](const Point2& point) {
             return (point - NearestOnSegment(point, from, target)).squaredNorm() < room_m * room_m;
           });
  }

  // For a robot that can turn on the spot. Masked are the directions to which its corners cannot swing.
  PolarHistogram SwivelHistogram(const Point2& to_target) const {
    const double target_bearing = Bearing(to_target);
    PolarHistogram histogram = HistogramOf(field_.points(), pose().position(), target_bearing, field_.outline(),
                                           gear_ < 0, kept_m_ + kSpareGapM, to_target.norm());
    if (field_.outline().is_disc()) return histogram;
    const double ahead = WrapAngle(facing() - target_bearing) / kSectorRad;
    for (const int side : {-1, 1}) {
      bool is_shut = false;
      for (int sector = FloorToInt(ahead) + (side > 0 ? 1 : 0); std::abs(sector - ahead) <= kSectors / 2.0;
           sector += side) {
        const Pose2 turned(pose().position(), pose().yaw() + (sector - ahead) * kSectorRad);
        is_shut = is_shut || field_.GapAt(turned, kept_m_) < kept_m_;
        if (is_shut) histogram.Mask(sector);
      }
    }
    return histogram;
  }

  // On the path, or the nearest to that which the car can steer for.
  Point2 CarTarget() const {
    const double aim_m = CarAimDistance(drive_.car);
    const Point2 last_leg = problem_.path.back() - PointAlong(problem_.path, level_m_ + left_m_ - kTargetStepM);
    const Point2 beyond = problem_.end_yaw ? Point2(gear_ * UnitVector(*problem_.end_yaw)) : last_leg.normalized();
    const Point2 offset = PointAlongOrBeyond(problem_.path, level_m_ + aim_m, beyond) - pose().position();
    const double most = std::asin(aim_m / (2 * drive_.car.MinTurnRadius()));
    return pose().position() +
           aim_m * UnitVector(facing() + std::clamp(WrapAngle(Bearing(offset) - facing()), -most, most));
  }

  // A car reaches a direction by an arc, so its footprint is moved along each. Those inside its turning circles are
  // masked.
  PolarHistogram CarHistogram(const Point2& to_target) const {
    constexpr double kRounding = 1.001;
    const double run_m = std::min(left_m_, to_target.norm());
    const int steps = static_cast<int>(run_m / kTargetStepM) + 1;
    PolarHistogram histogram;
    for (int sector = 0; sector < kSectors; ++sector) {
      const double turn = WrapAngle(Bearing(to_target) + sector * kSectorRad - facing());
      const double curvature = 2 * std::sin(turn) / to_target.norm();
      if (std::abs(turn) > kPi / 2 || std::abs(curvature) * drive_.car.MinTurnRadius() > kRounding) {
        histogram.Mask(sector);
        continue;
      }
      for (int step = 0; step < steps; ++step) {
        const Pose2 there = pose() * Integrate({.vx = gear_, .wz = curvature}, run_m * (step + 1) / steps);
        if (field_.GapAt(there, kept_m_) >= kept_m_) continue;
        histogram.Raise(sector, 1 - static_cast<double>(step) / steps);
        break;
      }
    }
    return histogram;
  }

  const LocalProblem& problem_;
  const VfhOptions& options_;
  const DriveLimits& drive_;
  double gear_;  // 1 forwards, -1 backwards.
  double top_speed_mps_;
  double window_m_;
  double level_m_;  // How far along the path the robot is.
  double left_m_;
  GapField field_;
  double kept_m_;
};

}  // namespace

class Vfh::Pilot {
 public:
  Pilot(const VfhOptions& options, const RobotProfile& profile)
      : options_(options), profile_(profile), outline_(profile.footprint) {}

  Twist2 Steer(const LocalProblem& problem) {
    std::optional<Twist2> command = gear_.Update(problem, profile_);
    if (TopSpeed(problem, profile_.drive, gear_.reversing()) == 0) return {};
    if (!command) command = Lookout(problem, options_, profile_.drive, outline_, gear_.reversing()).Steer(bearing_);
    return Paced(*command, problem, profile_.drive, outline_);
  }

 private:
  VfhOptions options_;
  RobotProfile profile_;
  Outline outline_;
  GearChoice gear_;
  std::optional<double> bearing_;
};

void VfhOptions::Declare(const OptionTable& table) {
  table.Add("window_s", window_s, 0.3, 5,
            "The histogram reaches as far beyond the body as top speed does in this time.");
  table.Add("comfortable_gap_m", comfortable_gap_m, 0.02, 2, "Where there is room, the robot keeps this much.");
  table.Add("wide_valley_sectors", wide_valley_sectors, 1, 36,
            "The robot takes the middle of a valley of up to this many 5 degree sectors, and the side of a wider one.");
}

Vfh::Vfh(const VfhOptions& options, const RobotProfile& profile) : pilot_(std::make_unique<Pilot>(options, profile)) {}
Vfh::~Vfh() = default;

Twist2 Vfh::Steer(const LocalProblem& problem) { return pilot_->Steer(problem); }

}  // namespace covey
