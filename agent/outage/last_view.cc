#include "agent/outage/last_view.h"

#include <algorithm>
#include <vector>

#include "shared/geometry/uncertain_pose.h"
#include "shared/matching/align.h"
#include "shared/matching/peak_search.h"

namespace covey {
namespace {

// The last write, the driver's patience and braking come to over a second of motion.
constexpr double kFarthestRollM = 2;
constexpr double kFarthestRollRad = Radians(120);
constexpr double kLeastCommonView = 0.3;
constexpr double kAsGoodAFit = 0.9;
constexpr double kMetresLikeARadian = 1;

}  // namespace

Pose2 FindAgain(const Keyframe& last, const SensorFrame& frame, const Pose2& expected) {
  std::vector<PackedScan> scans;
  scans.reserve(frame.scans.size());
  for (const Scan& scan : frame.scans) scans.push_back(Pack(scan, frame.velocity));
  const SurfacePoints points = ExtractSurfacePoints(scans);
  SurfaceMap seen;
  seen.Insert(ExtractSurfacePoints(last.scans), last.local_from_body());
  if (points.empty() || seen.points().empty()) return expected;

  const PosePrior prior{expected, Invert(Covariance(kFarthestRollM / 2, kFarthestRollRad / 2))};
  const SearchWindow window{expected.position(), Point2::Constant(kFarthestRollM),
                            YawsAround(expected.yaw(), kFarthestRollRad)};
  std::vector<Alignment> fits{Align(points, seen, expected, prior)};
  for (const Peak& peak : FindPeaks(points, seen.points(), window)) {
    fits.push_back(Align(points, seen, peak.reference_from_points, prior));
  }
  const double enough = std::max(kAsGoodAFit * std::ranges::max(fits, {}, &Alignment::inliers).inliers,
                                 kLeastCommonView * static_cast<double>(points.size()));
  std::erase_if(fits, [&](const Alignment& fit) { return fit.inliers < enough; });
  if (fits.empty()) return expected;
  // A bare room fits in several ways, and the least motion is the likeliest.
  const auto motion = [&](const Alignment& fit) {
    return Distance(fit.map_from_points, expected) + kMetresLikeARadian * AngleBetween(fit.map_from_points, expected);
  };
  return std::ranges::min(fits, {}, motion).map_from_points;
}

}  // namespace covey
