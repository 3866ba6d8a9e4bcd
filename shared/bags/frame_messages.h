// Sensor frames as the messages that a ROS 2 robot would have sent.
#pragma once

#include <optional>
#include <string>

#include "shared/bags/mcap_writer.h"
#include "shared/messages/robot.h"
#include "shared/ros/geometry.h"

namespace covey {

// The topics are /odom, /tf, /tf_static, /scan, /points, /imu, /fix and /battery_state. Lidars share a topic, as do
// cameras, and each has a frame of its own.
class FrameMessages {
 public:
  // A frame is logged at the first one's stamp, and the time since on the robot's monotonic clock.
  void Write(const SensorFrame& frame, McapWriter& bag);

 private:
  // The name of the lidar's frame. One that is new joins `lidars_`.
  std::string FrameOf(const Scan& scan, const RosTime& stamp);

  std::optional<double> log_offset_s_;
  RosTfMessage lidars_;
};

}  // namespace covey
