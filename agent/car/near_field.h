// A long-range lidar cannot measure what is near it: it says only that something is there.
#pragma once

#include <deque>
#include <span>
#include <utility>

#include "agent/sensing/neighbours.h"

namespace covey {

class NearField {
 public:
  // The scans of `frame` as a lidar with no least range would give them, as far as can be told. A beam that met
  // something too near says nothing if what is `remembered` accounts for it, and that is not where one of `movers` has
  // just been. Otherwise it ends on the wall that runs on from the returns beside it, or failing that at the lidar.
  SensorFrame Complete(const SensorFrame& frame, const Pose2& local_from_body, std::span<const Point2> remembered,
                       std::span<const NearbyRobot> movers);

 private:
  // Those of `remembered` that are too near to measure and stay put, in the sensor's frame.
  std::vector<Point2> FixedNear(const Scan& scan, const Pose2& local_from_sensor,
                                std::span<const Point2> remembered) const;

  std::deque<std::pair<double, NearbyRobot>> trail_;  // With the time of each, oldest first.
};

// Whether a beam of a completed scan met something too near that nothing accounts for.
bool IsUnexplained(const Scan& completed, size_t beam);

}  // namespace covey
