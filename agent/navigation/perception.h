// All that the robot's sensors have told it of its surroundings, as points in the local frame.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "agent/car/known_floor.h"
#include "agent/car/near_field.h"
#include "agent/car/people.h"
#include "agent/control/pilot.h"
#include "agent/obstacles/obstacle_map.h"
#include "agent/sensing/blind_spots.h"
#include "agent/sensing/mover_tracker.h"
#include "agent/sensing/obstacle_memory.h"
#include "agent/sensing/obstacle_sources.h"
#include "agent/sensing/touch_marks.h"

namespace covey {

class Perception {
 public:
  // Lidar returns are kept within `range_m` of the body. `margin_m` is the gate's.
  Perception(const ObstacleOptions& options, const RobotProfile& profile, double range_m, double margin_m);

  void Configure(const ObstacleOptions& options);

  // One of these two is called for every frame. A robot that has nowhere to go keeps up only what its next scan would
  // not tell it.
  void Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours);
  void Idle(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours);

  // These take effect at the next update. The second is an operator's, and drops the marks of touches too.
  void Drop(Forget forget);
  void Clear();
  void set_fences(const std::vector<Point2>& fences) { fences_ = fences; }

  // As `Situation` describes them. Both last until the next update.
  Surroundings surroundings() const { return {hazards().first(known_), robots_}; }
  std::span<const Point2> hazards() const { return hazards_; }
  const OccupancyGrid* floor() const { return car_floor_ ? &car_floor_->grid() : nullptr; }
  const People* people() const { return people_ ? &*people_ : nullptr; }
  ObstacleSources sources() const {
    return {hazards().first(sharp_), hazards().subspan(sharp_, seen_ - sharp_),
            hazards().subspan(seen_, known_ - seen_)};
  }

  ObstacleMap& obstacle_map() { return obstacle_map_; }

 private:
  // A car knows people as discs, in place of their returns.
  void TakeInPeople();
  void Add(std::span<const Point2> points) { hazards_.insert(hazards_.end(), points.begin(), points.end()); }

  RobotProfile profile_;
  bool use_lidar_;
  bool looks_first_;
  ObstacleMemory memory_;
  SeenFloor seen_floor_;
  std::optional<KnownFloor> car_floor_;  // In its place.
  NearField near_field_;
  std::optional<People> people_;  // For a car.
  MoverTracker movers_;
  ObstacleMap obstacle_map_;
  TouchMarks touches_;
  std::vector<Point2> fences_;

  Pose2 local_from_body_;
  std::vector<NearbyRobot> robots_;
  std::vector<Point2> hazards_;
  size_t sharp_ = 0;  // Where each of the `sources` ends.
  size_t seen_ = 0;
  size_t known_ = 0;  // So many of them are obstacles, and the rest the edge of the unknown.
};

}  // namespace covey
