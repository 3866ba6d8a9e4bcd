// Drives along a wall, with no map and no server.
#pragma once

#include <limits>
#include <optional>
#include <random>
#include <span>

#include "agent/control/pilot.h"
#include "agent/control/wall/car_steering.h"
#include "agent/control/wall/lane.h"
#include "agent/control/wall/options.h"
#include "agent/control/wall/second_look.h"
#include "agent/control/wall/wall_view.h"
#include "shared/config/robot_profile.h"

namespace covey {

// It holds on to one point of the wall, traces the wall onward from there, and steers for the lane beside it with a
// PID. With no wall, it crosses the floor in a straight line until it meets one. It fails with `kNoProgress` if it is
// shut in, and at once with `kNoPath` if `CheckCanFollowWall` refuses.
class WallFollower {
 public:
  WallFollower(const WallOptions& options, const WallTask& task, RobotProfile profile);

  // For every frame in which the robot may move.
  Steering Steer(const Situation& situation, const ObstacleSources& obstacles, double speed_limit_mps);

 private:
  // Which way the lane leads, in the local frame.
  struct Bearings {
    double quarter_yaw = 0;  // Changes only by quarter turns.
    double recent_yaw = 0;
  };

  // While it has a wall. All is in the local frame.
  struct Hold {
    Point2 wall;
    std::optional<Bearings> bearings;  // Once it has reached the lane.
    double error_sum_m2 = 0;
    bool is_narrow = false;
  };

  // While it has none.
  struct Crossing {
    double yaw = 0;
    bool has_left_wall = false;
  };

  // The last place and time at which it was seen to be getting on.
  struct Progress {
    Point2 position = Point2::Zero();
    double time_s = 0;
    double remedy_s = 0;
  };

  void TakeNearestWall(const WallView& view);
  void SeekWall(const WallView& view, double speed_mps);
  std::optional<Lane> FindLane(const WallView& view, double speed_mps);
  double WidestDisc(const WallView& view) const;
  bool GoesStraightOn(const WallView& view, const Lane& lane, const Motion& motion);
  Twist2 Follow(const Lane& lane, const WallView& view, const Situation& situation, double speed_mps);
  Twist2 CrossFloor(const WallView& view, const Motion& motion, double speed_mps) const;
  Twist2 DriveAt(double heading, double speed_mps) const;
  Twist2 DriveCarAt(double heading, double speed_mps, std::span<const Point2> wall, const WallView& view,
                    const Motion& motion) const;
  std::optional<Twist2> LookAgain(const Situation& situation, const ObstacleSources& obstacles);
  void GetUnstuck(const Situation& situation, const WallView& view, Steering& steering);
  void GetCarUnstuck(const Situation& situation, Steering& steering);

  WallOptions options_;
  RobotProfile profile_;
  Side side_;
  double offset_m_;
  double room_m_;
  double turn_radius_m_;  // Zero, unless it is a car.
  bool is_able_;
  std::mt19937_64 random_;

  std::optional<CarSteering> car_;
  std::optional<Hold> hold_;
  std::optional<Crossing> crossing_;
  std::optional<SecondLook> second_look_;
  Progress progress_;
  double time_s_ = -std::numeric_limits<double>::infinity();
  double moved_s_ = 0;
  bool is_cramped_ = false;
};

}  // namespace covey
