// A robot's log of a drive through a floor plan that is drawn as lines, with the truth to compare against.
#pragma once

#include <cstdint>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/robot.h"

namespace covey {

// Each wall runs from corner to corner.
using WallPlan = std::vector<std::vector<Point2>>;

std::vector<Point2> Rectangle(double left, double bottom, double right, double top);

// Rooms of different sizes, with furniture, round a corridor that makes a ring: 24 m by 16 m from the origin.
WallPlan RingOfRooms();
// Once round that corridor and a little more, from its south-west corner.
std::vector<Point2> RoundTheRing();

// A sweep of 360 beams with a range of 8 m, and no ranges yet.
Scan RoundLidar();
// Fills in the ranges of `lidar`, exactly.
Scan CastScan(const WallPlan& plan, const Pose2& world_from_body, Scan lidar = RoundLidar(),
              const Twist2& velocity = {});

// Poses 0.1 m or 0.1 rad apart, which turn on the spot at each corner.
std::vector<Pose2> PosesAlong(const std::vector<Point2>& corners);

struct DriveOptions {
  Scan lidar = RoundLidar();
  double distance_bias = 0.015;
  double turn_bias = 0.025;
  double veer_rad_per_m = 0;
  uint64_t seed = 1;
};

// One frame for each pose, ten a second, with noise in the ranges and the odometry.
std::vector<SensorFrame> LogOfDrive(const WallPlan& plan, const std::vector<Pose2>& truth,
                                    const DriveOptions& options = {});

}  // namespace covey
