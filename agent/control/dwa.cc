#include "agent/control/dwa.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "agent/control/clearance.h"
#include "agent/control/ground_speed.h"
#include "agent/control/room_to_turn.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

struct Gait {
  double speed_share;     // Of the top speed.
  double turn_first_rad;  // With more than this left to turn, the robot turns on the spot.
};

// Fastest first.
constexpr std::array<Gait, 5> kGaits = {{{1, 2}, {1, 0.9}, {0.6, 0.8}, {0.35, 0.35}, {0.15, 0.15}}};
constexpr std::array kHeadingsOffPath = {0.0, 0.05, -0.05, 0.12, -0.12, 0.25, -0.25, 0.5, -0.5, 0.9, -0.9, 1.5, -1.5};
// Per metre. These ease a long body off a wall.
constexpr std::array kGentleCurvatures = {0.0, 0.25, -0.25, 0.8, -0.8};
constexpr int kSteps = 16;
constexpr double kAimM = 0.4;  // How far along the path the robot looks from any place.
constexpr double kNarrowAimM = 0.15;
constexpr double kGlanceM = 1.2;  // How far along the path a robot that slides faces.
constexpr double kShareOfTurnWhenSliding = 0.7;
constexpr double kStandingMps = 0.03;
constexpr double kStandingRps = 0.15;
constexpr double kPatienceS = 0.65;

// Costs are in metres of open floor. A metre beside an obstacle costs less than it gains, or the robot would stand in
// front of narrow gaps.
constexpr double kCostOfTightMetre = 0.9;
constexpr double kExcusedShare = 0.6;  // Of the tightness that the robot is in already, since it must drive to get out.
constexpr double kCostOfMetreOffNarrow = 2;
constexpr double kCostOfStanding = 0.15;
constexpr double kCostOfDeadEnd = 0.22;   // More, or the robot would edge ever closer to what stops it.
constexpr double kWeightOfHalfway = 0.5;  // Makes progress now better than the same progress later.

struct Rollout {
  Twist2 first;
  std::array<Pose2, kSteps + 1> poses;
  double cost_m = 0;  // Were there no obstacles.
};

// One step's search.
class Window {
 public:
  Window(const LocalProblem& problem, const DriveLimits& drive, const DwaOptions& options, bool reversing)
      : problem_(problem),
        drive_(drive),
        options_(options),
        facing_(reversing ? kPi : 0),
        top_speed_mps_(reversing && !slides() ? -drive.max_reverse_speed_mps : drive.max_speed_mps),
        length_m_(LengthOf(problem.path)),
        progress_m_(ProgressAlong(problem.path, start().position(), 0, reach_m())) {}

  // None if standing still is best.
  std::optional<Twist2> Best(const Clearance& clearance) const {
    const double least_gap_m = LeastGap(clearance, problem_);
    const double excused = kExcusedShare * TightnessOf(clearance.GapAt(start(), comfortable_m()));
    std::optional<Twist2> best;
    double best_m = (1 + kWeightOfHalfway) * CostToGo(start()) + kCostOfStanding;
    for (const Gait& gait : kGaits) {
      if (LeastCostOf(gait) >= best_m) break;
      const std::vector<Rollout> rollouts = RollOutAll(gait);
      std::vector<const Rollout*> cheapest_first(rollouts.size());
      std::ranges::transform(rollouts, cheapest_first.begin(), [](const Rollout& rollout) { return &rollout; });
      std::ranges::stable_sort(cheapest_first, {}, &Rollout::cost_m);
      // Obstacles only add cost, so most rollouts need never be checked against them.
      for (const Rollout* rollout : cheapest_first) {
        if (rollout->cost_m >= best_m) break;
        const double cost_m = CostAmongObstacles(*rollout, clearance, least_gap_m, excused, best_m);
        if (cost_m >= best_m) continue;
        best = rollout->first;
        best_m = cost_m;
      }
    }
    return best;
  }

 private:
  const Pose2& start() const { return problem_.motion.at_reply.local_from_body; }
  double reach_m() const { return std::abs(top_speed_mps_) * options_.horizon_s; }

  bool slides() const { return drive_.type == DriveType::kOmnidirectional; }

  double comfortable_m() const { return problem_.margin_m + options_.comfortable_gap_m; }

  // From 0 at a comfortable gap to 1 at the margin.
  double TightnessOf(double gap_m) const {
    const double lacking = std::min(1.0, (comfortable_m() - gap_m) / options_.comfortable_gap_m);
    return lacking * lacking;
  }

  // Were all the way that it drives, while it slows to its speed and after, progress along the path.
  double LeastCostOf(const Gait& gait) const {
    const double speed_mps = gait.speed_share * std::abs(top_speed_mps_);
    const double excess_mps = std::max(0.0, GroundSpeed(problem_.motion.at_reply.velocity) - speed_mps);
    const double left_m = WayToGo(start().position(), AimFrom(progress_m_)) -
                          excess_mps * excess_mps / (2 * drive_.max_acceleration_mps2);
    return (1 + kWeightOfHalfway) * left_m - (1 + kWeightOfHalfway / 2) * speed_mps * options_.horizon_s;
  }

  std::vector<Rollout> RollOutAll(const Gait& gait) const {
    std::vector<Rollout> rollouts;
    rollouts.reserve(2 * (1 + kHeadingsOffPath.size()));
    const auto add = [&](const auto& heading_for) {
      rollouts.push_back(RollOut([&](const BodyState& state, double most_mps) {
        return CommandAlong(heading_for(state), gait, state.local_from_body, most_mps);
      }));
      if (!slides()) return;
      rollouts.push_back(RollOut([&](const BodyState& state, double most_mps) {
        return Slide(heading_for(state), std::min(most_mps, gait.speed_share * top_speed_mps_), state.local_from_body);
      }));
    };
    add([&](const BodyState& state) {
      const Point2& position = state.local_from_body.position();
      return Bearing(PointAlong(problem_.path, AimFrom(LevelOf(position))) - position);
    });
    const Point2 aim = PointAlong(problem_.path, progress_m_ + std::max(kAimM, gait.speed_share * reach_m()));
    const double along_path = Bearing(aim - start().position());
    for (const double offset : kHeadingsOffPath) add([&](const BodyState&) { return along_path + offset; });
    if (gait.speed_share == 1 || slides()) return rollouts;
    for (const double curvature : kGentleCurvatures) {
      add([&](const BodyState& state) {
        return start().yaw() - facing_ + curvature * Distance(start(), state.local_from_body);
      });
    }
    return rollouts;
  }

  static Twist2 Slide(double heading, double speed_mps, const Pose2& pose) {
    const Point2 velocity = pose.Unrotate(UnitVector(heading)) * speed_mps;
    return {.vx = velocity.x(), .vy = velocity.y()};
  }

  Twist2 CommandAlong(double heading, const Gait& gait, const Pose2& pose, double most_mps) const {
    const double turn =
        slides() ? TurnToFace(pose, LevelOf(pose.position())) : WrapAngle(heading + facing_ - pose.yaw());
    const double share = gait.speed_share * std::clamp(2 * (1 - std::abs(turn) / gait.turn_first_rad), 0.0, 1.0);
    const double speed_mps = std::clamp(share * top_speed_mps_, -most_mps, most_mps);
    Twist2 command = slides() ? Slide(heading, speed_mps, pose) : Twist2{.vx = speed_mps};
    command.wz = TurnRateFor(turn, drive_);
    return command;
  }

  // For a robot that slides. It lines up with a narrow place, and elsewhere looks where it is going.
  double TurnToFace(const Pose2& pose, double level_m) const {
    const bool is_narrow = IsNarrow(level_m);
    if (problem_.look_at && !is_narrow) return WrapAngle(Bearing(*problem_.look_at - start().position()) - pose.yaw());
    double from_m = std::min(level_m, length_m_ - kAimM);
    for (const Narrow& narrow : problem_.narrows) {
      if (level_m > narrow.from_m - kAimM && level_m < narrow.from_m) from_m = narrow.from_m;
    }
    const Point2 along =
        PointAlong(problem_.path, from_m + (is_narrow ? kAimM : kGlanceM)) - PointAlong(problem_.path, from_m);
    return WrapAngle(Bearing(along) + facing_ - pose.yaw()) * std::min(1.0, length_m_ / kAimM);
  }

  // `command_for` is given each state, and the speed from which the robot can stop by the end of the path.
  template <typename Policy>
  Rollout RollOut(const Policy& command_for) const {
    const double step_s = options_.horizon_s / kSteps;
    BodyState state = problem_.motion.at_reply;
    double left_m = WayToGo(start().position(), AimFrom(progress_m_));
    Rollout rollout;
    rollout.poses[0] = start();
    for (int step = 1; step <= kSteps; ++step) {
      const Twist2 command = command_for(state, SpeedToStopIn(left_m, drive_));
      if (step == 1) rollout.first = Accelerate(state.velocity, command, problem_.motion.period_s, drive_);
      state = Advance(state, command, step_s, drive_);
      left_m -= GroundSpeed(state.velocity) * step_s;
      rollout.poses[step] = state.local_from_body;
    }
    rollout.cost_m = CostOfStoppingAt(rollout, kSteps);
    return rollout;
  }

  // How far along the path `position` is.
  double LevelOf(const Point2& position) const {
    return ProgressAlong(problem_.path, position, progress_m_, progress_m_ + 2 * reach_m());
  }

  // How far along the path is the point to make for from `level_m`.
  double AimFrom(double level_m) const {
    double aim_m = std::min(length_m_, level_m + kAimM);
    for (const Narrow& narrow : problem_.narrows) {
      if (level_m < narrow.to_m) aim_m = std::min(aim_m, std::max(narrow.from_m, level_m + kNarrowAimM));
    }
    return aim_m;
  }

  // Or about to be.
  bool IsNarrow(double level_m) const {
    return std::ranges::any_of(problem_.narrows, [&](const Narrow& narrow) {
      return level_m > narrow.from_m - kAimM && level_m < narrow.to_m;
    });
  }

  double WayToGo(const Point2& position, double aim_m) const {
    return (PointAlong(problem_.path, aim_m) - position).norm() + length_m_ - aim_m;
  }

  // The way left to drive, and what could be driven in the time that it takes to face it.
  double CostToGo(const Pose2& pose) const {
    const double level_m = LevelOf(pose.position());
    const double aim_m = AimFrom(level_m);
    const Point2 to_aim = PointAlong(problem_.path, aim_m) - pose.position();
    const double turn = slides() ? std::abs(TurnToFace(pose, level_m)) * kShareOfTurnWhenSliding
                                 : std::abs(WrapAngle(Bearing(to_aim) + facing_ - pose.yaw())) *
                                       std::min(1.0, to_aim.norm() / (aim_m < length_m_ ? kNarrowAimM : 2 * kAimM));
    const double off_m = IsNarrow(level_m) ? (PointAlong(problem_.path, level_m) - pose.position()).norm() : 0;
    return WayToGo(pose.position(), aim_m) + kCostOfMetreOffNarrow * off_m +
           turn / drive_.max_turn_rate_rps * std::abs(top_speed_mps_);
  }

  double CostOfStoppingAt(const Rollout& rollout, int step) const {
    return CostToGo(rollout.poses[step]) + kWeightOfHalfway * CostToGo(rollout.poses[std::min(step, kSteps / 2)]);
  }

  // Gives up, with some cost of `to_beat_m` or more, as soon as the rollout cannot beat it.
  double CostAmongObstacles(const Rollout& rollout, const Clearance& clearance, double least_gap_m, double excused,
                            double to_beat_m) const {
    double penalty_m = 0;
    for (int step = 1; step <= kSteps && rollout.cost_m + penalty_m < to_beat_m; ++step) {
      const double gap_m = clearance.GapAt(rollout.poses[step], comfortable_m());
      if (gap_m < least_gap_m) {
        return std::max(rollout.cost_m, CostOfStoppingAt(rollout, step - 1)) + penalty_m + kCostOfDeadEnd;
      }
      penalty_m += kCostOfTightMetre * std::max(0.0, TightnessOf(gap_m) - excused) *
                   Distance(rollout.poses[step - 1], rollout.poses[step]);
    }
    return rollout.cost_m + penalty_m;
  }

  const LocalProblem& problem_;
  const DriveLimits& drive_;
  const DwaOptions& options_;
  double facing_;  // The end of the body that leads.
  double top_speed_mps_;
  double length_m_;
  double progress_m_;
};

}  // namespace

void DwaOptions::Declare(const OptionTable& table) {
  table.Add("horizon_s", horizon_s, 0.5, 4, "How far ahead each manoeuvre is rolled out.");
  table.Add("comfortable_gap_m", comfortable_gap_m, 0.05, 2, "Where there is room, the robot keeps this much.");
}

Twist2 Dwa::Steer(const LocalProblem& problem) {
  const Pose2& pose = problem.motion.at_reply.local_from_body;
  const double reach_m = profile_.drive.max_speed_mps * options_.horizon_s + options_.comfortable_gap_m;
  const Clearance clearance(profile_.footprint, problem.obstacles, pose.position(), reach_m + problem.margin_m);

  const bool leads_back = pose.heading().dot(PointAlong(problem.path, kAimM) - pose.position()) < 0;
  const bool can_turn =
      profile_.footprint.corners.empty() || HasRoomToTurn(clearance, problem, reversing_ || making_room_);
  const bool must_turn = leads_back && !can_turn;
  if (must_turn || (making_room_ && !can_turn)) {
    if (const std::optional<Twist2> command = DriveToRoomToTurn(problem, profile_)) {
      making_room_ = true;
      stood_s_ = 0;
      return *command;
    }
  }
  reversing_ = must_turn && profile_.drive.max_reverse_speed_mps > 0;
  const std::optional<Twist2> best = Window(problem, profile_.drive, options_, reversing_).Best(clearance);
  const bool stands = GroundSpeed(problem.motion.now.velocity) < kStandingMps &&
                      std::abs(problem.motion.now.velocity.wz) < kStandingRps;
  stood_s_ = stands ? stood_s_ + problem.motion.period_s : 0;
  making_room_ = stood_s_ > kPatienceS;
  return best.value_or(Twist2{});
}

}  // namespace covey
