// What the depth cameras have seen in the robot's way: clouds go in, and polygons on the floor come out.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "agent/obstacles/options.h"
#include "agent/sensing/neighbours.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/obstacles.h"
#include "shared/messages/robot.h"

namespace covey {

// All is in the local frame, but for reports. For a robot with no camera, or without `use_depth`, it holds nothing and
// costs nothing.
class ObstacleMap {
 public:
  ObstacleMap(const ObstacleOptions& options, const RobotProfile& profile);
  ObstacleMap(ObstacleMap&&) noexcept;
  ObstacleMap& operator=(ObstacleMap&&) noexcept;
  ~ObstacleMap();

  void Configure(const ObstacleOptions& options);

  // A scan from each of the frame's clouds, to stand in for a lidar's. Call it before `Update`; a second call is free.
  const std::vector<Scan>& CutScans(const SensorFrame& frame);

  // For every frame, with or without a cloud or a goal. Points on `robots`, which are the neighbours and whatever else
  // is known to move, are left out: the caller keeps clear of those.
  void Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> robots);

  // The things within the robot's height, and the holes, that are within `range_m`.
  std::span<const Obstacle> obstacles() const;
  // Points along their outlines, a few centimetres apart.
  std::span<const Point2> points() const;

  // Whether a camera has seen floor at `point`, or the robot has stood on it.
  bool HasSeenFloor(const Point2& point) const;
  // Points along the edge of the floor that has not been seen, and is too near to be seen from here. Anything may be
  // there, so they are obstacles both to the path and to the body. Round the start, where no floor can be seen without
  // crossing some that has not, there are none.
  std::span<const Point2> unseen_edge() const;
  // The first unseen floor that the body would cover along `path`, if that is near. The robot should face it.
  std::optional<Point2> WhereToLook(std::span<const Point2> path) const;
  // Straight legs over seen floor, to the nearest place from which the floor at `spot` can be seen; or none.
  std::vector<Point2> WayToSee(const Point2& spot) const;

  // The time of the newest usable cloud from the camera that has been silent longest, or minus infinity if it has
  // sent none. Absent if no camera is in use.
  std::optional<double> heard_s() const;
  // For being empty, without a measurement, or too large.
  uint64_t clouds_dropped() const;

  // The floor under what is forgotten counts as unseen again. Holes stay until floor is seen there.
  void Clear();
  void ClearBeyond(const Point2& centre, double radius_m);

  // The octree as an OctoMap `.bt` file.
  std::string EncodeOctree() const;

  // Whether the server should hear of a change without waiting for the robot to move.
  bool HasNews() const;
  // What has changed since the last report, in the body frame, for a keyframe made at `local_from_body`.
  ObstacleReport TakeReport(const Pose2& local_from_body);

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace covey
