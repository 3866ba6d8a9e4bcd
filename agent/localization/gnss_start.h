// A first pose from GNSS: the robot's own path, laid over a run of fixes.
#pragma once

#include <deque>
#include <optional>

#include "shared/geometry/uncertain_pose.h"

namespace covey {

class GnssStart {
 public:
  struct Sample {
    Point2 in_local = Point2::Zero();  // The antenna, both ways.
    Point2 in_map = Point2::Zero();
    double sigma_m = 0;
    std::optional<double> yaw;  // Of `map_from_local`, by a compass.
  };

  // Returns `map_from_local` once enough fixes agree on it. With no compass, that takes a few metres of driving.
  std::optional<Pose2> Add(const Sample& sample);
  void Clear() { samples_.clear(); }

 private:
  std::deque<Sample> samples_;
};

}  // namespace covey
