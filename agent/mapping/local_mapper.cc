#include "agent/mapping/local_mapper.h"

#include <algorithm>
#include <utility>

namespace covey {
namespace {

constexpr size_t kMostKeyframesInSubmap = 60;

// Whether enough beams differ, as when a door has opened or the robot has crept round a corner.
bool SceneChanged(const std::vector<PackedScan>& before, const std::vector<PackedScan>& now) {
  constexpr int kDifference = static_cast<int>(0.2 / PackedScan::kRangeUnitM);
  constexpr double kShare = 0.03;
  constexpr double kSameMount = 0.5;  // Metres and radians. The mount that a log gives wavers.
  size_t beams = 0;
  size_t changed = 0;
  for (const PackedScan& scan : now) {
    // A frame need not hold a sweep of every lidar.
    const auto old = std::ranges::find_if(before, [&](const PackedScan& one) {
      return Distance(one.body_from_sensor, scan.body_from_sensor) +
                 AngleBetween(one.body_from_sensor, scan.body_from_sensor) <
             kSameMount;
    });
    if (old == before.end()) continue;
    const std::vector<uint16_t>& old_ranges = old->ranges;
    const std::vector<uint16_t>& ranges = scan.ranges;
    for (size_t beam = 0; beam < ranges.size() && !old_ranges.empty(); ++beam, ++beams) {
      const uint16_t old_range = old_ranges[beam * old_ranges.size() / ranges.size()];
      if (ranges[beam] != PackedScan::kNoData && std::abs(ranges[beam] - old_range) > kDifference) ++changed;
    }
  }
  return static_cast<double>(changed) > kShare * static_cast<double>(beams);
}

std::vector<PackedScan> PackAll(const std::vector<Scan>& scans, const Twist2& velocity) {
  std::vector<PackedScan> packed;
  packed.reserve(scans.size());
  for (const Scan& scan : scans) packed.push_back(Pack(scan, velocity));
  return packed;
}

// A beam with no return clears the map only so far. Beyond that, somebody pacing an open road would be drawn as a wall.
void DropFarMovers(const std::vector<PackedScan>& fixed, std::vector<PackedScan>& scans) {
  constexpr int kFar = static_cast<int>(9 / PackedScan::kRangeUnitM);
  for (size_t scan = 0; scan < scans.size(); ++scan) {
    std::vector<uint16_t>& ranges = scans[scan].ranges;
    for (size_t beam = 0; beam < ranges.size(); ++beam) {
      if (ranges[beam] > kFar) ranges[beam] = fixed[scan].ranges[beam];
    }
  }
}

bool SaysNothing(const PackedScan& scan) {
  return std::ranges::all_of(scan.ranges, [](uint16_t range) { return range == PackedScan::kNoData; });
}

}  // namespace

void LocalMapperOptions::Declare(const OptionTable& table) {
  table.Add("keyframe_distance_m", keyframe_distance_m, 0.05, 2, "Driving this far makes a keyframe.");
  table.Add("keyframe_turn_rad", keyframe_turn_rad, 0.05, 1.5, "Turning this far makes a keyframe.");
  table.Add("submap_length_m", submap_length_m, 1, 20, "A submap closes after this much driving.");
  table.Add("skip_movers", skip_movers, "On a live robot, match scans without what odometry says has just moved.");
}

std::optional<Keyframe> LocalMapper::Update(const SensorFrame& frame) {
  const Pose2 step = tracker_.FollowOdometry(frame.odom_from_body);
  local_from_body_ = local_from_body_ * step;
  std::vector<PackedScan> scans = PackAll(frame.scans, frame.velocity);
  sight_ = {};
  if (std::ranges::all_of(scans, SaysNothing)) return std::nullopt;

  sight_.scans = options_.skip_movers ? PackAll(mover_filter_.WithoutMovers(frame), frame.velocity) : scans;
  DropFarMovers(sight_.scans, scans);
  const SurfacePoints& points = sight_.points = ExtractSurfacePoints(sight_.scans);
  const Alignment match = tracker_.Match(points, surfaces_, local_from_submap_.Inverse() * local_from_body_, step);
  local_from_body_ = local_from_submap_ * match.map_from_points;
  sight_.pinned = !WeakAxisOf(match.information).CouldBeOneBody();
  if (!points.empty()) sight_.fit = match.inliers / static_cast<double>(points.size());
  if (!std::exchange(keyframe_requested_, false) && !IsKeyframe(scans, frame.time_s)) return std::nullopt;

  if (submap_length_m_ >= options_.submap_length_m || submap_views_.size() >= kMostKeyframesInSubmap) StartSubmap();
  last_keyframe_ = MakeKeyframe(frame, std::move(scans), match.information);
  surfaces_.Insert(points, last_keyframe_.submap_from_body);
  submap_views_.push_back({points, local_from_body_});
  return last_keyframe_;
}

void LocalMapper::Restart() {
  submap_views_.clear();
  StartSubmap();
  mover_filter_ = {};
  RequestKeyframe();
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
  submap_length_m_ += step.position().norm();
  return {.sequence = last_keyframe_.sequence + 1,
          .submap = submap_,
          .stamp_s = frame.stamp_s,
          .time_s = frame.time_s,
          .local_from_submap = local_from_submap_,
          .submap_from_body = local_from_submap_.Inverse() * local_from_body_,
          .step_covariance = tracker_.CloseStep(step, information),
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
