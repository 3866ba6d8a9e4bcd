#include "agent/mapping/tracker.h"

#include <algorithm>
#include <utility>

#include "shared/matching/peak_search.h"

namespace covey {
namespace {

// Odometry that leaps farther in one frame has been reset, and says nothing of the motion.
constexpr double kOdometryResetM = 10;
// Shares of the usual fit.
constexpr double kPoorFit = 0.7;
constexpr double kLostFit = 0.4;
constexpr double kClearlyBetter = 1.15;
constexpr double kFewestInliers = 30;  // For a match that is far from odometry.

// Wheels slip, so a poor match is tried again from other headings.
Alignment TryOtherHeadings(Alignment best, const SurfacePoints& points, const SurfaceMap& surfaces,
                           const PosePrior& prior) {
  constexpr double kStepRad = Radians(5);
  constexpr int kSteps = 4;
  double to_beat = kClearlyBetter * best.inliers;
  for (int turns = -kSteps; turns <= kSteps; ++turns) {
    if (turns == 0) continue;
    const Alignment other = Align(points, surfaces, prior.mean * Pose2(0, 0, turns * kStepRad), prior);
    if (other.inliers <= to_beat) continue;
    best = other;
    to_beat = other.inliers;
  }
  return best;
}

// When hardly a point fits, any of `step` may be false.
Alignment SearchWhenLost(Alignment best, const SurfacePoints& points, const SurfaceMap& surfaces,
                         const PosePrior& prior, const Pose2& step) {
  const SearchWindow window{prior.mean.position(), Point2::Constant(0.5 + step.position().norm()),
                            YawsAround(prior.mean.yaw(), Radians(30) + std::abs(step.yaw()))};
  double to_beat = kClearlyBetter * best.inliers;
  for (const Peak& peak : FindPeaks(points, surfaces.points(), window, {.least_score = 0.2, .most_peaks = 3})) {
    const Alignment other = Align(points, surfaces, peak.reference_from_points, prior);
    if (other.inliers <= to_beat) continue;
    best = other;
    to_beat = other.inliers;
  }
  return best;
}

// In a bare corridor, the few points that speak of the way along it may be on something that moves. So they count only
// as far as they agree with odometry, which is `expected` and has this variance.
Alignment HoldToOdometry(Alignment match, const WeakAxis& weak, const Pose2& expected, double variance) {
  constexpr double kDoubtChiSquared = 2;
  const Point2 axis = match.map_from_points.Rotate(weak.direction);
  const double offset_m = axis.dot(match.map_from_points.position() - expected.position());
  const double precision = variance * std::max(0.0, weak.information);
  const double chi_squared = offset_m * offset_m / variance * precision / (1 + precision);
  const double belief = std::pow(1 + chi_squared / kDoubtChiSquared, -2);
  const double gain = belief * precision / (1 + belief * precision);
  match.map_from_points =
      Pose2(match.map_from_points.position() - (1 - gain) * offset_m * axis, match.map_from_points.yaw());
  match.information = Weaken(match.information, weak.direction, std::sqrt(belief));
  return match;
}

// A lidar that tips at the ground sees a wall that swings about. So odometry that has long held its heading well is
// overruled, on a straight run, only by a match that most points bear out.
bool IsFalseTurn(double turn, double usual_turn_error, double fit) {
  constexpr double kSteadyRad = Radians(0.6);
  constexpr double kConvincingFit = 0.6;
  return usual_turn_error < kSteadyRad && turn > Radians(2) + 3 * usual_turn_error && fit < kConvincingFit;
}

bool IsStill(const Pose2& step) { return step.position().norm() < 1e-6 && std::abs(step.yaw()) < 1e-6; }

}  // namespace

Pose2 Tracker::FollowOdometry(const Pose2& odom_from_body) {
  if (!odom_from_body.IsFinite()) return {};
  const Pose2 raw_step = odom_from_body_.value_or(odom_from_body).Inverse() * odom_from_body;
  odom_from_body_ = odom_from_body;
  if (!(raw_step.position().norm() < kOdometryResetM)) return {};
  odometry_in_step_ = odometry_in_step_ * raw_step;
  return odometry_.Correct(raw_step);
}

Alignment Tracker::Match(const SurfacePoints& points, const SurfaceMap& surfaces, const Pose2& expected,
                         const Pose2& step) {
  PosePrior prior{expected, Invert(OdometryModel::WorstCovarianceOf(step))};
  Alignment best = Align(points, surfaces, expected, prior);
  if (points.empty()) return best;

  // Odometry that has stalled may report all that it missed at once, which matching has already followed.
  const bool stalled = unreported_.position().norm() > 0.1 || std::abs(unreported_.yaw()) > Radians(3);
  if (stalled && !IsStill(step)) {
    const PosePrior caught_up{expected * step.Inverse() * unreported_.Inverse() * step, prior.information};
    const Alignment other = Align(points, surfaces, caught_up.mean, caught_up);
    if (other.inliers > best.inliers) std::tie(best, prior) = std::pair(other, caught_up);
  }
  const auto count = static_cast<double>(points.size());
  const double usual_inliers = usual_fit_ * count;
  const bool lost = best.inliers < kLostFit * usual_inliers;
  const Alignment from_odometry = best;
  if (best.inliers < kPoorFit * usual_inliers) best = TryOtherHeadings(best, points, surfaces, prior);
  if (lost) best = SearchWhenLost(best, points, surfaces, prior, step);
  in_doubt_ |= lost && best.inliers < kPoorFit * usual_inliers;
  // Among bushes, or with the lidar tipped at the ground, something always fits a little.
  if (best.inliers < std::max(kLostFit * usual_inliers, kFewestInliers)) best = from_odometry;
  usual_fit_ += 0.2 * (best.inliers / count - usual_fit_);

  if (!IsStill(step)) {
    const double turn = AngleBetween(prior.mean, best.map_from_points);
    const bool straight =
        std::abs(step.yaw()) + std::abs(odometry_in_step_.yaw()) < Radians(3) && step.position().norm() > 0.02;
    if (straight && IsFalseTurn(turn, usual_turn_error_, best.inliers / count)) best = {.map_from_points = prior.mean};
    usual_turn_error_ += 0.02 * (std::min(turn, 3 * usual_turn_error_ + Radians(0.1)) - usual_turn_error_);
  }
  if (const WeakAxis weak = WeakAxisOf(best.information); weak.CouldBeOneBody()) {
    best = HoldToOdometry(best, weak, prior.mean, odometry_.UsualCovarianceOf(step)(0, 0));
  } else {
    odometry_.LearnNoise(step, Distance(prior.mean, best.map_from_points));
  }
  unreported_ = IsStill(step) ? unreported_ * expected.Inverse() * best.map_from_points : Pose2();
  return best;
}

Eigen::Matrix3d Tracker::CloseStep(const Pose2& matched, const Eigen::Matrix3d& information) {
  odometry_.Learn(std::exchange(odometry_in_step_, {}), matched, information);
  const Eigen::Matrix3d covariance = Invert(information + Invert(odometry_.UsualCovarianceOf(matched)));
  // A wrong match looks as sure as a right one, so the server is told where its graph may bend.
  return std::exchange(in_doubt_, false) ? covariance + Covariance(0.2, std::min(Radians(6), 6 * usual_turn_error_))
                                         : covariance;
}

}  // namespace covey
