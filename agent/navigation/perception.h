// All that the robot's sensors have told it of its surroundings, as points in the local frame.
#pragma once

#include <span>
#include <vector>

#include "agent/control/pilot.h"
#include "agent/navigation/options.h"
#include "agent/sensing/blind_spots.h"
#include "agent/sensing/mover_tracker.h"
#include "agent/sensing/obstacle_memory.h"

namespace covey {

class Perception {
 public:
  Perception(const NavigationOptions& options, const RobotProfile& profile);

  void Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours);

  // Takes effect at the next update.
  void Drop(Forget forget);

  // As `Situation` describes them. Both last until the next update.
  Surroundings surroundings() const { return {hazards().first(known_), robots_}; }
  std::span<const Point2> hazards() const { return hazards_; }

 private:
  RobotProfile profile_;
  ObstacleMemory memory_;
  SeenFloor seen_floor_;
  MoverTracker movers_;

  Pose2 local_from_body_;
  std::vector<NearbyRobot> robots_;
  std::vector<Point2> hazards_;
  size_t known_ = 0;  // So many of them are obstacles, and the rest the edge of the unknown.
};

}  // namespace covey
