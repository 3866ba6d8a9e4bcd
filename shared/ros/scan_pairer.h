// Makes frames of scans: it gives each the odometry of its moment and its lidar's mount. Messages may come in any
// order, as they do from a robot and from a bag.
#pragma once

#include <absl/status/statusor.h>

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "shared/messages/robot.h"
#include "shared/ros/dropout_filter.h"
#include "shared/ros/odometry_track.h"
#include "shared/ros/sweep_timing.h"
#include "shared/ros/transform_tree.h"

namespace covey {

struct PairingOptions {
  bool odometry_in_transforms = false;  // There is no topic of odometry.
  bool assume_mounts = false;           // A lidar with no transform is at the body's origin, and not an error.
};

// What has been learnt of how a lidar's messages differ from what they claim.
struct LidarHabits {
  DropoutFilter dropouts;
  SweepTimer timer;
};

// Each `arrived_s` is on one clock, the receiver's.
class ScanPairer {
 public:
  explicit ScanPairer(const PairingOptions& options, TransformTree transforms = {})
      : options_(options), transforms_(std::move(transforms)) {}

  void Add(const RosTfMessage& message, double arrived_s);
  absl::Status Add(const RosOdometry& message, double arrived_s);
  void Add(RosLaserScan message, double arrived_s);
  // For when a fixed transform has changed. Mounts otherwise stay as they first were, since the agent knows a lidar by
  // its mount.
  void ForgetMounts() { mounts_.clear(); }

  // When the oldest scan arrived, if there is one.
  std::optional<double> oldest_arrived_s() const;
  // Whether the oldest scan is of a moment that odometry has not reached.
  bool AwaitsOdometry() const;
  // The oldest scan, with any of other lidars that have its stamp; or why they are dropped. `time_s` is left unset.
  absl::StatusOr<SensorFrame> Pop();

  // `body_from_sensor`, with z up from the floor if there is a `base_footprint`.
  absl::StatusOr<Eigen::Isometry3d> MountOf(const std::string& frame_id);
  // A sensor's stamp on odometry's clock.
  double OnOdometryClock(double stamp_s) const { return stamp_s + skew_s(); }
  // How far odometry's clock is ahead of the lidar's. It is zero below a second, which could be delay.
  double skew_s() const;

  // By frame. They can be taken from an earlier pass over the same messages.
  const std::map<std::string, LidarHabits>& habits() const { return habits_; }
  void set_habits(std::map<std::string, LidarHabits> habits) { habits_ = std::move(habits); }

  const OdometryTrack& odometry() const { return odometry_; }
  const TransformTree& transforms() const { return transforms_; }
  const std::string& odometry_frame() const { return odometry_frame_; }
  const std::string& body_frame() const { return body_frame_; }
  const std::set<std::string>& assumed_mounts() const { return assumed_mounts_; }

 private:
  struct Waiting {
    RosLaserScan message;
    double stamp_s = 0;
    double arrived_s = 0;
    bool skew_noted = false;
  };

  void AddSample(const OdometrySample& sample);
  void NoteSkews();
  // On odometry's clock.
  double FirstBeamS(const Waiting& scan) const;
  void Correct(const std::string& frame, double stamp_s, Scan& scan);
  std::optional<Eigen::Isometry3d> FindMount(const std::string& frame) const;

  PairingOptions options_;
  TransformTree transforms_;
  OdometryTrack odometry_;
  std::string odometry_frame_;
  std::string body_frame_;
  std::deque<Waiting> scans_;
  std::optional<RosHeader> last_scan_;
  std::deque<double> skews_s_;  // As each of the last scans would have it, were it delayed as much as odometry.
  std::map<std::string, Eigen::Isometry3d> mounts_;
  std::set<std::string> assumed_mounts_;
  std::map<std::string, LidarHabits> habits_;
};

}  // namespace covey
