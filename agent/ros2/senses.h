// A ROS 2 robot's sensors, as frames for the agent.
#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "agent/ros2/feeds.h"
#include "shared/ros/readings.h"
#include "shared/ros/scan_pairer.h"

namespace covey {

class RosSenses {
 public:
  // The arguments must outlive it.
  RosSenses(RosNode& node, const Ros2Options& options, const RobotProfile& profile);

  // Waits a moment for messages, and takes those that have come. Returns whether others' topics have changed.
  bool Listen();

  // A frame for each scan, and ten a second while there is none, but at most one of those for each `Listen`. There are
  // none before any odometry. Once settled, a scan that is much later than they were then counts as none.
  std::optional<SensorFrame> NextFrame();

  // What keeps the robot from being driven, a sentence each.
  std::vector<std::string> Wants() const;
  // Whether the topics have been as they are for long enough that no better one is likely to turn up.
  bool IsSteady() const;
  // Keeps to the present topics from now on. Returns the profile, with the sensors that the robot really has, and
  // their delay.
  RobotProfile Settle();

  // Seconds since this was made.
  double now_s() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count(); }
  // The present on odometry's clock, which is ROS's.
  double RosNowS() const;
  const Feeds& feeds() const { return feeds_; }
  const ScanPairer& pairer() const { return pairer_; }
  // Of a feed's sensor, once it has been used.
  std::optional<Eigen::Isometry3d> MountOf(const Feed& feed) const;

 private:
  struct StampedCloud {
    DepthCloud cloud;
    double stamp_s = 0;
  };

  template <typename Message>
  absl::Status Read(Feed& feed, const std::string& bytes);
  absl::Status Read(Feed& feed, const std::string& bytes);
  absl::Status Use(const Feed& feed, const RosTfMessage& message);
  absl::Status Use(const Feed& feed, const RosOdometry& message);
  absl::Status Use(const Feed& feed, const RosLaserScan& message);
  absl::Status Use(const Feed& feed, const RosPointCloud2& message);
  absl::Status Use(const Feed& feed, const RosImu& message);
  absl::Status Use(const Feed& feed, const RosNavSatFix& message);
  absl::Status Use(const Feed& feed, const RosBatteryState& message);

  std::optional<SensorFrame> NextScanFrame();
  void Complete(SensorFrame& frame);

  RosNode& node_;
  const Ros2Options& options_;
  const RobotProfile& profile_;
  const std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  Feeds feeds_;
  double chosen_s_ = 0;  // When the lidars or the odometry last became others.
  ScanPairer pairer_{{}};
  absl::Status scan_fault_;  // Why the last scan made no frame.
  double listened_s_ = 0;
  double frame_due_s_ = 0;  // When one is made without a scan.

  // What the sensors have been seen to be like.
  std::vector<LidarProfile> lidars_;
  std::map<int, CameraProfile> cameras_;
  std::map<std::string, Eigen::Isometry3d> mounts_;  // By topic.
  double scan_age_s_ = 0;                            // From a sweep's first beam to its frame, as a running mean.
  std::optional<double> settled_age_s_;

  // For the next frame.
  std::map<int, StampedCloud> clouds_;
  std::vector<ImuReading> turns_;
  std::optional<GnssFix> fix_;
  std::optional<double> charge_;
  ChargeReader battery_;
};

}  // namespace covey
