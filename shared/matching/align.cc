#include "shared/matching/align.h"

#include <algorithm>
#include <vector>

#include "shared/geometry/uncertain_pose.h"
#include "shared/matching/line_constraints.h"

namespace covey {
namespace {

// The error of one point. It is well above a lidar's noise, since neighbouring points share their errors.
constexpr double kPointSigmaM = 0.04;
// Residuals beyond this scale lose their pull. It starts wide, to draw the points in, and narrows to shed outliers.
constexpr float kWidestScaleM = 0.2F;
constexpr float kNarrowestScaleM = 0.05F;
constexpr int kMostRounds = 12;
constexpr int kStepsPerRound = 2;
constexpr double kSettledM = 0.002;
constexpr double kSettledRad = 0.0004;
// Noise in the normals of two parallel walls feigns about this share of their information along them.
constexpr double kFeignedShare = 0.004;
// Corners and clutter look different from each side, so they count for less than walls.
constexpr float kClutterWeight = 0.3F;

// Pairs each point with the map, and says how many found a partner.
int Pair(std::span<const SurfacePoint> points, const SurfaceMap& map, const Pose2& map_from_points,
         LineConstraints& constraints) {
  SurfacePoints moved(points.size());
  std::ranges::transform(points, moved.begin(), [&](const SurfacePoint& point) { return map_from_points * point; });
  const std::vector<int32_t> nearest = map.FindNearest(moved);
  constraints.Clear();
  int paired = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    if (nearest[i] == SurfaceMap::kNone) continue;
    ++paired;
    const SurfacePoint& partner = map.points()[nearest[i]];
    if (partner.on_line || moved[i].on_line) {
      constraints.Add(points[i].position, partner.position, partner.on_line ? partner.normal : moved[i].normal, 1);
    } else {
      const Eigen::Vector2f& view = moved[i].normal;
      constraints.Add(points[i].position, partner.position, view, kClutterWeight);
      constraints.Add(points[i].position, partner.position, {-view.y(), view.x()}, kClutterWeight);
    }
  }
  return paired;
}

Eigen::Matrix3d Shrink(const Point2& direction, double kept) {
  const Eigen::Vector3d axis(direction.x(), direction.y(), 0);
  return Eigen::Matrix3d::Identity() - (1 - kept) * axis * axis.transpose();
}

// Takes away the information along the weakest direction of travel that noise alone would give.
void DropFeignedInformation(NormalEquations& equations) {
  const WeakAxis weak = WeakAxisOf(equations.hessian);
  const double feigned = kFeignedShare * equations.hessian.topLeftCorner<2, 2>().trace();
  const double kept = weak.information > feigned ? 1 - std::pow(feigned / weak.information, 2) : 0;
  equations.hessian = Weaken(equations.hessian, weak.direction, kept);
  equations.gradient = Shrink(weak.direction, kept * kept) * equations.gradient;
}

}  // namespace

bool WeakAxis::CouldBeOneBody() const {
  constexpr double kPointsOfOneBody = 12;
  return information * kPointSigmaM * kPointSigmaM < kPointsOfOneBody;
}

WeakAxis WeakAxisOf(const Eigen::Matrix3d& information) {
  const double half_difference = (information(0, 0) - information(1, 1)) / 2;
  return {Perpendicular(UnitVector(std::atan2(information(0, 1), half_difference) / 2)),
          (information(0, 0) + information(1, 1)) / 2 - std::hypot(half_difference, information(0, 1))};
}

Eigen::Matrix3d Weaken(const Eigen::Matrix3d& information, const Point2& direction, double kept) {
  const Eigen::Matrix3d shrink = Shrink(direction, kept);
  return shrink * information * shrink;
}

Alignment Align(std::span<const SurfacePoint> points, const SurfaceMap& map, const Pose2& start,
                const PosePrior& prior) {
  constexpr double kPointInformation = 1 / (kPointSigmaM * kPointSigmaM);
  const Pose2 prior_from_map = prior.mean.Inverse();
  Alignment result{.map_from_points = start};
  Pose2& pose = result.map_from_points;
  LineConstraints constraints(2 * points.size());
  float scale_m = kWidestScaleM;
  for (int round = 0; round < kMostRounds; ++round) {
    const Pose2 paired_at = pose;
    result.paired = Pair(points, map, pose, constraints);
    for (int step = 0; step < kStepsPerRound; ++step) {
      NormalEquations equations = constraints.Linearise(pose, scale_m);
      DropFeignedInformation(equations);
      result.information = equations.hessian * kPointInformation;
      result.inliers = equations.weight;
      const Eigen::Vector3d gradient =
          equations.gradient * kPointInformation + prior.information * (prior_from_map * pose).AsVector();
      const Eigen::Vector3d change = -Invert(result.information + prior.information) * gradient;
      pose = pose * Pose2(change.x(), change.y(), change.z());
    }
    const bool settled = Distance(pose, paired_at) < kSettledM && AngleBetween(pose, paired_at) < kSettledRad;
    if (settled && scale_m == kNarrowestScaleM) break;
    scale_m = std::max(kNarrowestScaleM, scale_m / 2);
  }
  return result;
}

}  // namespace covey
