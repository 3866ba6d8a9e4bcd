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

// Takes away the information along the weakest direction of travel that noise alone would give.
void DropFeignedInformation(NormalEquations& equations) {
  const Eigen::Matrix2d translation = equations.hessian.topLeftCorner<2, 2>();
  const double half_difference = (translation(0, 0) - translation(1, 1)) / 2;
  const double weakest = translation.trace() / 2 - std::hypot(half_difference, translation(0, 1));
  const double feigned = kFeignedShare * translation.trace();
  const double kept = weakest > feigned ? 1 - feigned * feigned / (weakest * weakest) : 0;
  Eigen::Vector3d axis = Eigen::Vector3d::Zero();
  axis.head<2>() = Perpendicular(UnitVector(std::atan2(translation(0, 1), half_difference) / 2));
  const Eigen::Matrix3d shrink = Eigen::Matrix3d::Identity() - (1 - kept) * axis * axis.transpose();
  equations.hessian = shrink * equations.hessian * shrink;
  equations.gradient = shrink * shrink * equations.gradient;
}

}  // namespace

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
