#include "agent/mapping/local_mapper.h"

#include <algorithm>
#include <utility>

#include "shared/geometry/uncertain_pose.h"
#include "shared/matching/peak_search.h"

namespace covey {
namespace {

constexpr size_t kMostKeyframesInSubmap = 60;
// Odometry that leaps farther in one frame has been reset, and says nothing of the motion.
constexpr double kOdometryResetM = 10;
// Shares of the usual fit.
constexpr double kPoorFit = 0.7;
constexpr double kLostFit = 0.4;

// One person, or one robot, gives up to this many points that face the same way.
constexpr double kPointsOfOneBody = 12;

// Wheels slip, so a poor match is tried again from other headings.
Alignment TryOtherHeadings(Alignment best, const SurfacePoints& points, const SurfaceMap& surfaces,
                           const PosePrior& prior) {
  constexpr double kClearlyBetter = 1.15;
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

// Odometry that has stalled reports all the missed motion at once, so any of `step` may be false.
Alignment SearchWhenLost(Alignment best, const SurfacePoints& points, const SurfaceMap& surfaces,
                         const PosePrior& prior, const Pose2& step) {
  constexpr double kFarBetter = 2;
  const SearchWindow window{prior.mean.position(), Point2::Constant(0.5 + step.position().norm()),
                            YawsAround(prior.mean.yaw(), Radians(30) + std::abs(step.yaw()))};
  double to_beat = kFarBetter * best.inliers;
  for (const Peak& peak : FindPeaks(points, surfaces.points(), window, {.least_score = 0.2, .most_peaks = 3}).peaks) {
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
  const double belief = 1 / (1 + chi_squared / kDoubtChiSquared);
  const double gain = belief * precision / (1 + belief * precision);
  match.map_from_points =
      Pose2(match.map_from_points.position() - (1 - gain) * offset_m * axis, match.map_from_points.yaw());
  match.information = Weaken(match.information, weak.direction, std::sqrt(belief));
  return match;
}

// Whether enough beams differ, as when a door has opened or the robot has crept round a corner.
bool SceneChanged(const std::vector<PackedScan>& before, const std::vector<PackedScan>& now) {
  constexpr int kDifference = static_cast<int>(0.2 / PackedScan::kRangeUnitM);
  constexpr double kShare = 0.03;
  size_t beams = 0;
  size_t changed = 0;
  for (size_t scan = 0; scan < std::min(before.size(), now.size()); ++scan) {
    const std::vector<uint16_t>& old_ranges = before[scan].ranges;
    const std::vector<uint16_t>& ranges = now[scan].ranges;
    for (size_t beam = 0; beam < ranges.size() && !old_ranges.empty(); ++beam, ++beams) {
      const uint16_t old_range = old_ranges[beam * old_ranges.size() / ranges.size()];
      if (ranges[beam] != PackedScan::kNoData && std::abs(ranges[beam] - old_range) > kDifference) ++changed;
    }
  }
  return static_cast<double>(changed) > kShare * static_cast<double>(beams);
}

bool SaysNothing(const PackedScan& scan) {
  return std::ranges::all_of(scan.ranges, [](uint16_t range) { return range == PackedScan::kNoData; });
}

}  // namespace

void LocalMapperOptions::Declare(const OptionTable& table) {
  table.Add("keyframe_distance_m", keyframe_distance_m, 0.05, 2, "Driving this far makes a keyframe.");
  table.Add("keyframe_turn_rad", keyframe_turn_rad, 0.05, 1.5, "Turning this far makes a keyframe.");
  table.Add("submap_length_m", submap_length_m, 1, 20, "A submap closes after this much driving.");
}

std::optional<Keyframe> LocalMapper::Update(const SensorFrame& frame) {
  const Pose2 step = FollowOdometry(frame.odom_from_body);
  std::vector<PackedScan> scans;
  scans.reserve(frame.scans.size());
  for (const Scan& scan : frame.scans) scans.push_back(Pack(scan, frame.velocity));
  if (std::ranges::all_of(scans, SaysNothing)) return std::nullopt;

  SurfacePoints points = ExtractSurfacePoints(scans);
  const Alignment match = Match(points, step);
  local_from_body_ = local_from_submap_ * match.map_from_points;
  if (!IsKeyframe(scans, frame.time_s)) return std::nullopt;

  if (submap_length_m_ >= options_.submap_length_m || submap_views_.size() >= kMostKeyframesInSubmap) StartSubmap();
  last_keyframe_ = MakeKeyframe(frame, std::move(scans), match.information);
  surfaces_.Insert(points, last_keyframe_.submap_from_body);
  submap_views_.push_back({std::move(points), local_from_body_});
  return last_keyframe_;
}

// Moves the pose on by odometry, and returns the step.
Pose2 LocalMapper::FollowOdometry(const Pose2& odom_from_body) {
  if (!odom_from_body.IsFinite()) return {};
  const Pose2 raw_step = odom_from_body_.value_or(odom_from_body).Inverse() * odom_from_body;
  odom_from_body_ = odom_from_body;
  if (!(raw_step.position().norm() < kOdometryResetM)) return {};
  odometry_since_keyframe_ = odometry_since_keyframe_ * raw_step;
  const Pose2 step = odometry_.Correct(raw_step);
  local_from_body_ = local_from_body_ * step;
  return step;
}

Alignment LocalMapper::Match(const SurfacePoints& points, const Pose2& step) {
  const PosePrior prior{local_from_submap_.Inverse() * local_from_body_,
                        Invert(OdometryModel::WorstCovarianceOf(step))};
  Alignment best = Align(points, surfaces_, prior.mean, prior);
  if (points.empty()) return best;
  const auto count = static_cast<double>(points.size());
  if (best.inliers < kPoorFit * usual_fit_ * count) best = TryOtherHeadings(best, points, surfaces_, prior);
  if (best.inliers < kLostFit * usual_fit_ * count) best = SearchWhenLost(best, points, surfaces_, prior, step);
  usual_fit_ += 0.2 * (best.inliers / count - usual_fit_);

  const WeakAxis weak = WeakAxisOf(best.information);
  if (weak.Points() < kPointsOfOneBody)
    return HoldToOdometry(best, weak, prior.mean, odometry_.UsualCovarianceOf(step)(0, 0));
  odometry_.LearnNoise(step, Distance(prior.mean, best.map_from_points));
  return best;
}

bool LocalMapper::IsKeyframe(const std::vector<PackedScan>& scans, double time_s) const {
  constexpr double kSceneCheckS = 2;
  const Pose2 last = last_keyframe_.local_from_body();
  return last_keyframe_.sequence == 0 || Distance(last, local_from_body_) >= options_.keyframe_distance_m ||
         AngleBetween(last, local_from_body_) >= options_.keyframe_turn_rad ||
         (std::abs(time_s - last_keyframe_.time_s) >= kSceneCheckS && SceneChanged(last_keyframe_.scans, scans));
}

Keyframe LocalMapper::MakeKeyframe(const SensorFrame& frame, std::vector<PackedScan> scans,
                                   const Eigen::Matrix3d& information) {
  const Pose2 step = last_keyframe_.local_from_body().Inverse() * local_from_body_;
  odometry_.Learn(std::exchange(odometry_since_keyframe_, {}), step, information);
  submap_length_m_ += step.position().norm();
  return {.sequence = last_keyframe_.sequence + 1,
          .submap = submap_,
          .stamp_s = frame.stamp_s,
          .time_s = frame.time_s,
          .local_from_submap = local_from_submap_,
          .submap_from_body = local_from_submap_.Inverse() * local_from_body_,
          .step_covariance = Invert(information + Invert(odometry_.UsualCovarianceOf(step))),
          .scans = std::move(scans)};
}

// The new submap starts with what the old one saw, so that neighbours overlap and matching never starts from nothing.
void LocalMapper::StartSubmap() {
  ++submap_;
  local_from_submap_ = local_from_body_;
  submap_length_m_ = 0;
  surfaces_ = {};
  for (const View& view : submap_views_)
    surfaces_.Insert(view.points, local_from_submap_.Inverse() * view.local_from_body);
  submap_views_.clear();
}

}  // namespace covey
