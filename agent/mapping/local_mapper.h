// Submap SLAM on the robot: tracks the body in a local frame that never jumps, and cuts its scans into keyframes.
#pragma once

#include <optional>
#include <vector>

#include "agent/mapping/tracker.h"
#include "agent/sensing/mover_filter.h"
#include "shared/config/option_table.h"
#include "shared/geometry/pose2.h"
#include "shared/matching/surface_map.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/robot.h"

namespace covey {

struct LocalMapperOptions {
  double keyframe_distance_m = 0.3;
  double keyframe_turn_rad = 0.3;
  double submap_length_m = 5;
  bool skip_movers = true;

  void Declare(const OptionTable& table);
};

class LocalMapper {
 public:
  explicit LocalMapper(const LocalMapperOptions& options) : options_(options) {}

  // Follows the robot through one frame, whose returns from other robots should already be NaN. Returns a keyframe if
  // the robot has moved or the scene has changed since the last one.
  std::optional<Keyframe> Update(const SensorFrame& frame);

  // The next frame that has a scan makes a keyframe, even if nothing has changed for the lidar.
  void RequestKeyframe() { keyframe_requested_ = true; }

  // The local frame is the body's at the first frame, unless this says otherwise before the first keyframe.
  void StartAt(const Pose2& local_from_body) { local_from_submap_ = local_from_body_ = local_from_body; }
  const Pose2& local_from_body() const { return local_from_body_; }

  // What the last frame showed, less whatever was moving, in the body frame. It is empty if the frame had no scan.
  struct Sight {
    std::vector<PackedScan> scans;
    SurfacePoints points;
    double fit = 0;       // The share of the points that lay on surfaces seen before.
    bool pinned = false;  // Those held the match in every direction.
  };
  const Sight& sight() const { return sight_; }

  // Forgets what it has seen, for a robot that has been carried elsewhere. The local frame goes on from where it is.
  void Restart();

 private:
  struct View {
    SurfacePoints points;
    Pose2 local_from_body;
  };

  bool IsKeyframe(const std::vector<PackedScan>& scans, double time_s) const;
  Keyframe MakeKeyframe(const SensorFrame& frame, std::vector<PackedScan> scans, const Eigen::Matrix3d& information);
  void StartSubmap();

  LocalMapperOptions options_;
  MoverFilter mover_filter_;
  Tracker tracker_;
  Pose2 local_from_body_;
  Sight sight_;
  Keyframe last_keyframe_;
  bool keyframe_requested_ = false;

  uint32_t submap_ = 0;
  Pose2 local_from_submap_;
  double submap_length_m_ = 0;
  std::vector<View> submap_views_;
  SurfaceMap surfaces_;  // Of this submap and the one before, in this one's frame.
};

}  // namespace covey
