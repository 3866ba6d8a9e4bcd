// Finds what moves among the lidar's returns: people, and robots that the server cannot place in this robot's map.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "agent/sensing/neighbours.h"

namespace covey {

// A thing has moved if it is where the lidar saw free space a moment ago. It is then followed from scan to scan, and
// still counts for a while after it has stopped.
class MoverTracker {
 public:
  MoverTracker() = default;
  // Looks as far as `range_m`.
  explicit MoverTracker(double range_m) : range_m_(range_m) {}

  void Update(const SensorFrame& frame, const Pose2& local_from_body);

  // The `known` robots, and then the movers that are none of them.
  std::vector<NearbyRobot> Join(std::span<const NearbyRobot> known) const;

 private:
  struct View {
    Scan scan;
    Pose2 sensor_from_local;
    double time_s = 0;
  };

  struct Track {
    NearbyRobot body;
    double seen_s = 0;
    double moved_s = 0;
  };

  bool WasFree(const Point2& point) const;
  void Follow(std::span<const Point2> surface, const Point2& sensor, double time_s);

  double range_m_ = 4;
  std::deque<View> views_;  // Oldest first.
  std::vector<Track> tracks_;
};

}  // namespace covey
