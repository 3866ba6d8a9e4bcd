// What the lidars see near the robot, and what they saw where they cannot see now.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/messages/robot.h"

namespace covey {

// Obstacles are points, not cells, since a cell is as wide as all the room to spare in a narrow gap.
class ObstacleMemory {
 public:
  explicit ObstacleMemory(double range_m) : range_m_(range_m) {}

  // Each scan replaces all that it has in view. What is hidden, or outside its field of view, stays while in range.
  void Update(const SensorFrame& frame, const Pose2& local_from_body);

  // What is remembered where the body now stands has gone. Call it straight after `Update`.
  void ForgetUnder(const Footprint& footprint, const Pose2& local_from_body);
  void ForgetBeyond(const Point2& centre, double radius_m);
  void ForgetWithin(const Point2& centre, double radius_m);

  // In the local frame.
  std::span<const Point2> points() const { return points_; }

 private:
  double range_m_;
  std::vector<Point2> points_;  // Newest first.
  ptrdiff_t in_view_ = 0;       // How many are from the latest frame.
};

}  // namespace covey
