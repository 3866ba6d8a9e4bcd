#include "shared/ros/sweep_timing.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace covey {
namespace {

constexpr double kShiftStepS = 0.02;
constexpr int kEarlierShifts = 17;  // Stamps are late more often than early.
constexpr double kKeepEveryS = 0.09;
// Of those kept. The later of a pair is as far back, so that odometry has passed it.
constexpr size_t kSweepsApart = 3;
constexpr double kTellingRps = 0.25;  // A steady turn moves both scans alike.
constexpr int kFewestPairs = 6;
constexpr double kClearlyBetter = 0.9;
constexpr float kWorstMisfitM = 0.15F;
constexpr double kFurthestPointM = 8;

// At most `count` of them, in odometry's frame. There are none if odometry does not cover the sweep.
std::vector<Eigen::Vector2f> PlacePoints(const Scan& scan, double stamp_s, const SweepTiming& timing, size_t count,
                                         const OdometryTrack& odometry, const Point2& origin) {
  const double sweep_s = SweepSecondsOf(scan);
  const double first_s = stamp_s + timing.FirstBeamS(sweep_s);
  const std::optional<OdometrySample> first = odometry.At(first_s);
  const std::optional<OdometrySample> last = odometry.At(first_s + (timing.reversed ? -sweep_s : sweep_s));
  std::vector<Eigen::Vector2f> points;
  const size_t beams = scan.ranges_m.size();
  for (size_t beam = 0; first && last && beam < beams; beam += (beams + count - 1) / count) {
    if (!scan.IsReturn(beam) || scan.ranges_m[beam] > kFurthestPointM) continue;
    const Pose2 odom_from_body =
        Interpolate(first->odom_from_body, last->odom_from_body, static_cast<double>(beam) / beams);
    points.emplace_back((odom_from_body * scan.PointInBody(beam) - origin).cast<float>());
  }
  return points;
}

double MeanMisfit(const std::vector<Eigen::Vector2f>& points, const std::vector<Eigen::Vector2f>& others) {
  double sum_m = 0;
  for (const Eigen::Vector2f& point : points) {
    float least = kWorstMisfitM * kWorstMisfitM;
    for (const Eigen::Vector2f& other : others) least = std::min(least, (other - point).squaredNorm());
    sum_m += std::sqrt(least);
  }
  return sum_m / static_cast<double>(points.size());
}

}  // namespace

SweepTiming SweepTimer::Candidate(size_t index) {
  return {(static_cast<int>(index % kShifts) - kEarlierShifts) * kShiftStepS, index >= kShifts};
}

void SweepTimer::Learn(const Scan& scan, double stamp_s, const OdometryTrack& odometry) {
  if (!sweeps_.empty() && (is_done() || std::abs(stamp_s - sweeps_.back().stamp_s) > kStampJumpS)) sweeps_.clear();
  if (is_done() || (!sweeps_.empty() && stamp_s < sweeps_.back().stamp_s + kKeepEveryS)) return;
  sweeps_.push_back({scan, stamp_s});
  if (sweeps_.size() <= 2 * kSweepsApart) return;
  Weigh(sweeps_.front(), sweeps_[kSweepsApart], odometry);
  sweeps_.pop_front();
}

void SweepTimer::Weigh(const Sweep& earlier, const Sweep& later, const OdometryTrack& odometry) {
  const std::optional<OdometrySample> before = odometry.At(earlier.stamp_s);
  const std::optional<OdometrySample> after = odometry.At(later.stamp_s);
  if (!before || !after || std::abs(after->velocity.wz - before->velocity.wz) < kTellingRps) return;
  auto misfits = misfits_;
  const Point2& origin = before->odom_from_body.position();
  for (size_t i = 0; i < misfits.size(); ++i) {
    const auto points = PlacePoints(later.scan, later.stamp_s, Candidate(i), 90, odometry, origin);
    const auto others = PlacePoints(earlier.scan, earlier.stamp_s, Candidate(i), 400, odometry, origin);
    if (points.empty() || others.empty()) return;
    misfits[i] += MeanMisfit(points, others);
  }
  misfits_ = misfits;
  const auto* const best = std::ranges::min_element(misfits_);
  const bool is_better = ++pairs_ >= kFewestPairs && *best < kClearlyBetter * misfits_[kEarlierShifts];
  timing_ = is_better ? Candidate(best - misfits_.begin()) : SweepTiming{};
}

}  // namespace covey
