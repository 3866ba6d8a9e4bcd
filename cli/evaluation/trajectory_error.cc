#include "cli/evaluation/trajectory_error.h"

#include <algorithm>
#include <tuple>

namespace covey {

Timeline::Timeline(std::vector<StampedPose> poses) : poses_(std::move(poses)) {
  // Stamps can repeat, and the order in which files are named must not matter.
  std::ranges::sort(poses_, {},
                    [](const StampedPose& p) { return std::tuple(p.stamp_s, p.pose.x(), p.pose.y(), p.pose.yaw()); });
}

Pose2 Timeline::At(double stamp_s) const {
  const auto after = std::ranges::lower_bound(poses_, stamp_s, {}, &StampedPose::stamp_s);
  if (after == poses_.begin()) return poses_.front().pose;
  if (after == poses_.end()) return poses_.back().pose;
  const auto before = after - 1;
  return Interpolate(before->pose, after->pose, (stamp_s - before->stamp_s) / (after->stamp_s - before->stamp_s));
}

bool Timeline::Covers(double stamp_s) const {
  return stamp_s >= poses_.front().stamp_s - 1 && stamp_s <= poses_.back().stamp_s + 1;
}

void ErrorSummary::Add(const Pose2& error) {
  const double metres = error.position().norm();
  ++count;
  mean_m += (metres - mean_m) / count;
  mean_square_m2 += (metres * metres - mean_square_m2) / count;
  max_m = std::max(max_m, metres);
  mean_deg += (Degrees(std::abs(error.yaw())) - mean_deg) / count;
}

RelationErrors CompareWithRelations(const Timeline& estimate, std::span<const Relation> relations) {
  constexpr double kRevisitS = 60;
  RelationErrors errors;
  for (const auto& [first_s, second_s, first_from_second] : relations) {
    const Pose2 error = estimate.At(first_s).Inverse() * estimate.At(second_s) * first_from_second.Inverse();
    errors.all.Add(error);
    if (std::abs(second_s - first_s) > kRevisitS) errors.revisits.Add(error);
    if (!estimate.Covers(first_s) || !estimate.Covers(second_s)) ++errors.uncovered;
  }
  return errors;
}

ErrorSummary CompareWithTruth(const Timeline& estimate, const Timeline& truth) {
  ErrorSummary errors;
  for (const auto& [stamp_s, pose] : estimate.poses()) {
    if (truth.Covers(stamp_s)) errors.Add(truth.At(stamp_s).Inverse() * pose);
  }
  return errors;
}

}  // namespace covey
