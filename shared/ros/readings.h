// What ROS's sensor messages say, in covey's terms. Whatever these return is safe to hand to an engine.
#pragma once

#include <absl/status/statusor.h>

#include <optional>

#include "shared/messages/robot.h"
#include "shared/ros/geometry.h"

namespace covey {

// From the first beam to the last. Zero if the message gives no time that could be right.
double SweepSecondsOf(const RosLaserScan& message);

// Refuses a lidar that is not level, whichever way up.
absl::StatusOr<Scan> ScanOf(RosLaserScan message, const Eigen::Isometry3d& body_from_sensor);

// The message's frame may be an optical one, or have x forward. Its own name, or else which way it lies, says which.
absl::StatusOr<DepthCloud> CloudOf(const RosPointCloud2& message, const Eigen::Isometry3d& body_from_sensor);

// Its heading means something only if it has a compass.
std::optional<ImuReading> ImuReadingOf(const RosImu& message, const Eigen::Isometry3d& body_from_sensor);

std::optional<GnssFix> GnssFixOf(const RosNavSatFix& message);

// Follows a battery's charge, from 0 to 1.
class ChargeReader {
 public:
  std::optional<double> Read(const RosBatteryState& message);

 private:
  bool counts_to_hundred_ = false;  // As some drivers do, against the message's definition.
};

}  // namespace covey
