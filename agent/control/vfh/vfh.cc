#include "agent/control/vfh/vfh.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "agent/control/local/gear_choice.h"
#include "agent/control/local/pace.h"
#include "agent/control/local/pursuit.h"
#include "agent/control/vfh/survey.h"
#include "agent/control/vfh/target.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kLeastWindowM = 0.6;
constexpr double kTargetS = 0.3;  // The robot goes no faster than reaches its target in this time, or it would weave.
constexpr double kBeyondTargetShare = 1.5;  // Of the way to the target, within which the robot can stop.
constexpr double kSwingGapM = 0.04;         // Beyond the margin. A robot that can slide need not turn with less.
constexpr double kSwingSlackM = 0.002;
// From the target. Getting round a box from close up takes over 90 degrees.
constexpr double kBackwardsRad = 0.75 * kPi;
constexpr double kForeseenS = 1.5;
constexpr double kSlidingShare = 0.35;  // Of its speed, that an omnidirectional robot may have sideways.

// The obstacles, and the outline of each mover where it will be when the robot could reach it.
std::vector<Point2> WithMoversAhead(const LocalProblem& problem, const BodyOutline& outline, double speed_mps) {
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
class ViewAhead {
 public:
  ViewAhead(const LocalProblem& problem, const VfhOptions& options, const DriveLimits& drive,
            const BodyOutline& outline, bool reversing)
      : problem_(problem),
        options_(options),
        drive_(drive),
        gear_(reversing ? -1 : 1),
        top_speed_mps_(TopSpeed(problem, drive, reversing)),
        window_m_(std::max(kLeastWindowM, top_speed_mps_ * options.window_s)),
        level_m_(ProgressAlong(problem.path, pose().position(), 0, window_m_ + 1)),
        left_m_(LengthOf(problem.path) - level_m_),
        field_(outline, WithMoversAhead(problem, outline, top_speed_mps_), pose().position(),
               window_m_ + outline.radius_m() + problem.margin_m + options.comfortable_gap_m) {}

  // `bearing` is the direction last chosen, and becomes this one.
  Twist2 Steer(std::optional<double>& bearing) const {
    const bool is_car = drive_.type == DriveType::kAckermann;
    const VfhTarget target =
        is_car ? TargetForCar(problem_, level_m_, drive_.car)
               : TargetOnPath(problem_, level_m_, window_m_, field_, problem_.margin_m + options_.comfortable_gap_m);
    const Point2 to_target = target.point - pose().position();
    const double target_m = to_target.norm();
    if (target_m == 0) return {};
    const SectorSurvey survey{field_, pose(), gear_, target.point, GapToKeep(field_, problem_)};
    const PolarHistogram histogram = HistogramOf(survey);
    const double previous = WrapAngle(bearing.value_or(Bearing(gear_ * pose().heading())) - Bearing(to_target));
    const std::optional<double> sector =
        ChooseDirection(histogram, options_.wide_valley_sectors, previous / kSectorRad);
    if (!sector) return {};
    // A way that leads back would only bring the robot here again. It faces its target and waits for a better path.
    const bool leads_back = std::abs(*sector) * kSectorRad > kBackwardsRad;
    bearing = Bearing(to_target) + (leads_back ? 0 : *sector * kSectorRad);
    const double free_share = leads_back ? 0 : 1 - histogram.density(static_cast<int>(std::lround(*sector)));
    const double speed_mps = free_share * OpenSpeed(target_m);
    if (drive_.type == DriveType::kOmnidirectional) return Slide(*bearing, speed_mps, target, survey);
    return DriveAt(pose().position() + target_m * UnitVector(*bearing), gear_ * speed_mps, problem_.motion.at_reply,
                   drive_);
  }

 private:
  const Pose2& pose() const { return problem_.motion.at_reply.local_from_body; }

  // With nothing in the way of a target that is `target_m` off.
  double OpenSpeed(double target_m) const {
    const double straight_m =
        drive_.type == DriveType::kAckermann ? 0 : (problem_.path.back() - pose().position()).norm();
    const double stop_m = std::min(std::max(left_m_, straight_m), kBeyondTargetShare * target_m);
    return std::min({top_speed_mps_, target_m / kTargetS, SpeedToStopIn(stop_m, drive_)});
  }

  PolarHistogram HistogramOf(const SectorSurvey& survey) const {
    if (drive_.type == DriveType::kAckermann) return survey.ForCar(drive_.car.MinTurnRadius(), left_m_);
    return drive_.type == DriveType::kOmnidirectional ? survey.ForSliding() : survey.ForTurning();
  }

  // The robot turns as it goes, as far as it has room to: along a narrow place, to what it must look at, or else to its
  // target. It is slow in any direction but ahead.
  Twist2 Slide(double bearing, double speed_mps, const VfhTarget& target, SectorSurvey survey) const {
    survey.gap_m = field_.GapAt(pose(), problem_.margin_m + kSwingGapM) - kSwingSlackM;
    const double to_face =
        target.lane_bearing.value_or(Bearing(problem_.look_at.value_or(target.point) - pose().position()));
    const double turn = WrapAngle(to_face - Bearing(gear_ * pose().heading()));
    const double free_turn = survey.FreeSwing(turn);
    const Point2 direction = UnitVector(bearing - pose().yaw());
    const double ahead = gear_ * direction.x();
    const bool turns_first = free_turn == turn && std::abs(turn) > kPi / 3;
    const Point2 velocity =
        direction * (turns_first ? 0 : speed_mps * std::max(kSlidingShare, ahead * std::abs(ahead)));
    return {velocity.x(), velocity.y(), TurnRateFor(free_turn, drive_)};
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
};

}  // namespace

class Vfh::Pilot {
 public:
  Pilot(const VfhOptions& options, const RobotProfile& profile)
      : options_(options), profile_(profile), outline_(profile.footprint) {}

  Twist2 Steer(const LocalProblem& problem) {
    if (!IsUnderControl(problem.motion.at_reply, profile_.drive)) return {};
    std::optional<Twist2> command = gear_.Update(problem, profile_);
    if (TopSpeed(problem, profile_.drive, gear_.reversing()) == 0) return {};
    if (!command) command = ViewAhead(problem, options_, profile_.drive, outline_, gear_.reversing()).Steer(bearing_);
    return Paced(*command, problem, profile_.drive, outline_);
  }

 private:
  VfhOptions options_;
  RobotProfile profile_;
  BodyOutline outline_;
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
