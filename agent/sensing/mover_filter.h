// Takes people out of the scans that place the robot.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "shared/messages/robot.h"

namespace covey {

// In a bare corridor or on an open floor a few people can be all that a lidar sees of the way along, and a matcher
// would follow them. So this judges by odometry alone, over a fraction of a second: a small body has moved if it stands
// where the lidar saw free space, or if the lidar now sees through where it stood.
class MoverFilter {
 public:
  // The scans of `frame`, with NaN for each return from such a body.
  std::vector<Scan> WithoutMovers(const SensorFrame& frame);

 private:
  struct Body {
    std::vector<size_t> beams;
    std::vector<Point2> points;  // In the odometry frame.
    Point2 centre = Point2::Zero();
    std::optional<double> walked_s;  // When it was last clearly under way.
  };

  struct View {
    Scan scan;
    Pose2 sensor_from_odom;
    std::vector<Body> bodies;
    double time_s = 0;
  };

  static View ViewOf(const Scan& scan, const SensorFrame& frame);
  static double ShareSeenThrough(const View& view, const Body& body);
  // Also notes in `body` whether it is a walker, who still counts while pausing.
  bool HasMoved(Body& body, const View& now) const;

  std::deque<View> views_;  // Oldest first.
};

}  // namespace covey
