// Stand-ins for what may be where none of the robot's lidars looks. All are in the local frame.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "agent/sensing/neighbours.h"
#include "shared/config/robot_profile.h"
#include "shared/grid/grid.h"

namespace covey {

// Points on the unseen parts of the outlines of `robots`.
std::vector<Point2> UnseenOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                   std::span<const LidarProfile> lidars);

// Points all round those of `robots` that a lidar's beams pass over.
std::vector<Point2> OverlookedOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                       std::span<const Scan> scans);

// Which of the floor around the robot it has seen or stood on. The rest may hold anything, so a robot that is blind
// behind backs only over floor that it knows, and after it is switched on drives forward before it swings its tail.
class SeenFloor {
 public:
  // The floor within `margin_m` of the body at the first frame is taken to be free.
  SeenFloor(RobotProfile profile, double margin_m) : profile_(std::move(profile)), margin_m_(margin_m) {}

  // Returns the edge of the unknown floor that is near the body and out of the lidars' view.
  std::vector<Point2> Update(const SensorFrame& frame, const Pose2& local_from_body);

  // Takes the floor within `radius_m` of where the robot was switched on to be free, for one that cannot leave
  // otherwise.
  void TrustStart(double radius_m);

 private:
  bool IsSeen(Cell cell) const;
  void MarkSeen(Cell cell);

  RobotProfile profile_;
  double margin_m_;
  std::optional<Point2> start_;
  absl::flat_hash_map<std::pair<int, int>, uint64_t> tiles_;  // Eight cells each way, and a bit for each.
};

}  // namespace covey
