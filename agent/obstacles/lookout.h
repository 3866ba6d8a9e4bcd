// A camera sees no floor close to the robot, and none beside it. This keeps the robot on floor that it has seen, and
// says where to look to see more. All is in the local frame.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "agent/obstacles/ground.h"
#include "shared/config/robot_profile.h"

namespace covey {

// The radius about the body's origin within which no camera sees the floor, however the robot turns.
double BlindRadius(const RobotProfile& profile);

class Lookout {
 public:
  explicit Lookout(const RobotProfile& profile);

  // After each picture. A robot that is switched on where it cannot turn has to move before it can look round, so its
  // start is the first place where it can, if that is near. `returns` are those of its lidars.
  void SettleStart(const Ground& ground, const Point2& position, std::span<const Point2> returns);
  // The floor that cannot be seen from the start is taken to be free, until the robot has left it.
  void Update(const Ground& ground, const Point2& position);

  bool trusts_start() const { return trusts_start_; }
  std::span<const Point2> unseen_edge() const { return unseen_edge_; }
  std::optional<Point2> WhereToLook(const Ground& ground, std::span<const Point2> path) const;
  std::vector<Point2> WayToSee(const Ground& ground, const Point2& spot) const;

 private:
  bool IsUnseen(const Ground& ground, Cell cell) const;

  RobotProfile profile_;
  double body_radius_m_;
  double blind_radius_m_;
  double edge_radius_m_;
  std::optional<Point2> switched_on_at_;
  bool is_start_settled_ = false;
  std::optional<Point2> start_;
  bool trusts_start_ = true;
  Point2 position_ = Point2::Zero();
  std::vector<Point2> unseen_edge_;
};

}  // namespace covey
