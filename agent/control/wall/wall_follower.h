// Drives along a wall, with no map and no server.
#pragma once

#include <optional>
#include <random>
#include <span>
#include <vector>

#include "agent/control/pilot.h"
#include "agent/control/wall/lane.h"
#include "agent/control/wall/options.h"
#include "shared/config/robot_profile.h"

namespace covey {

// It holds on to one point of the wall, traces the wall onward from there, and steers for the lane beside it with a
// PID. With no wall, it crosses the floor in a straight line until it meets one. It fails with `kNoProgress` if it is
// shut in, and at once with `kNoPath` if `CheckCanFollowWall` refuses.
class WallFollower {
 public:
  WallFollower(const WallOptions& options, const WallTask& task, RobotProfile profile);

  // For every frame in which the robot may move. `walls` are the obstacles that it has seen, in the local frame.
  Steering Steer(const Situation& situation, std::span<const Point2> walls, double speed_limit_mps);

 private:
  // The points near the robot in its own frame, mirrored if need be so that the wall belongs on the right.
  struct View {
    Pose2 local_from_body;
    double mirror = 1;
    std::vector<Point2> points;

    Point2 FromLocal(const Point2& point) const;
    Point2 ToLocal(const Point2& point) const;
    double HeadingOf(double local_yaw) const { return mirror * WrapAngle(local_yaw - local_from_body.yaw()); }
    double YawOf(double heading) const { return local_from_body.yaw() + mirror * heading; }
  };

  // While it has a wall. All is in the local frame.
  struct Hold {
    Point2 wall;
    std::optional<double> straight_yaw;  // Of the stretch that it is on, to within a quarter turn.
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
    Point2 position;
    double time_s = 0;
    double remedy_s = 0;
  };

  View Look(const Pose2& local_from_body, std::span<const Point2> walls) const;
  void TakeNearestWall(const View& view);
  void SeekWall(const View& view, double speed_mps);
  std::optional<Lane> FindLane(const View& view, double speed_mps);
  bool GoesStraightOn(const View& view, const Lane& lane);
  Twist2 Follow(const Lane& lane, const Motion& motion, double speed_mps);
  Twist2 DriveAt(double heading, double speed_mps) const;
  void GetUnstuck(const Situation& situation, const View& view, Steering& steering);

  WallOptions options_;
  RobotProfile profile_;
  double mirror_;
  double offset_m_;
  double room_m_;
  bool is_able_;
  std::mt19937_64 random_;

  std::optional<Hold> hold_;
  Crossing crossing_;
  std::optional<Progress> progress_;
  double time_s_ = 0;
  double moved_s_ = 0;
  bool is_cramped_ = false;
};

}  // namespace covey
