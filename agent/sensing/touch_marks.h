// What the robot has found by its bumper and its cliff sensors, which nothing else on it could see.
#pragma once

#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/messages/robot.h"

namespace covey {

// A touch says little of how wide the thing is, so each leaves a short wall, square to the side of the body. No other
// sensor can tell that it has gone, so it stays for some minutes.
class TouchMarks {
 public:
  void Update(const SensorFrame& frame, const Pose2& local_from_body, const Footprint& footprint);
  void Clear() { marks_.clear(); }

  // In the local frame.
  std::vector<Point2> Points() const;

 private:
  struct Mark {
    Point2 position;
    Point2 outward;
    double time_s = 0;
  };

  std::vector<Mark> marks_;  // Oldest first.
};

// The bumps and the cliffs of `frame` together, in the body frame.
std::vector<Point2> TouchesOf(const SensorFrame& frame);

// The direction, at a point on or near the outline, that leads out of the body.
Point2 OutwardAt(const Point2& point, const Footprint& footprint);

}  // namespace covey
