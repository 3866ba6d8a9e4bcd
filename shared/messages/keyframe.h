// Keyframes: the numbered, append-only log from which every map is drawn.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/obstacles.h"
#include "shared/messages/robot.h"

namespace covey {

// A scan with its ranges quantised, as it is sent and stored.
struct PackedScan {
  static constexpr double kRangeUnitM = 0.002;
  static constexpr uint16_t kNoData = 0;
  static constexpr uint16_t kClear = 0xFFFF;  // Nothing within `range_max_m`.

  Pose2 body_from_sensor;
  double angle_min = 0;  // As seen from above, whichever way up the sensor is.
  double angle_increment = 0;
  double range_max_m = 0;
  Pose2 sweep_motion;  // The body at the last beam, in its frame at the first.
  std::vector<uint16_t> ranges;

  bool IsReturn(size_t beam) const { return ranges[beam] != kNoData && ranges[beam] != kClear; }
};

// `velocity` is the body's during the sweep.
PackedScan Pack(const Scan& scan, const Twist2& velocity);

// One beam of a packed scan in the body frame at the first beam, so corrected for motion during the sweep.
struct Beam {
  Eigen::Vector2f origin;
  Eigen::Vector2f direction;
  float range_m = 0;
  bool hit = false;  // Otherwise it met nothing within `range_m`.
  int index = 0;

  Eigen::Vector2f end() const { return origin + direction * range_m; }
};

// The beams that say something, in order.
std::vector<Beam> Unpack(const PackedScan& scan);

// Where a robot found itself in a saved map.
struct MapFix {
  int map = 0;
  Pose2 map_from_body;
};

struct Keyframe {
  uint64_t sequence = 0;  // Counts from 1 in each boot of the agent, with no gaps.
  uint32_t submap = 0;    // Counts from 0 in each boot. The first keyframe of a submap closes the one before.
  double stamp_s = 0;
  double time_s = 0;
  Pose2 local_from_submap;  // The same in every keyframe of a submap.
  Pose2 submap_from_body;
  // The covariance of the motion since the previous keyframe: x, y and yaw in this keyframe's body frame.
  Eigen::Matrix3d step_covariance = Eigen::Matrix3d::Zero();
  std::vector<PackedScan> scans;
  ObstacleReport obstacles;  // In the body frame.
  std::optional<MapFix> fix;

  Pose2 local_from_body() const { return local_from_submap * submap_from_body; }
};

}  // namespace covey
