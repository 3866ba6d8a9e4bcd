#include "tests/support/survey.h"

#include <algorithm>
#include <limits>
#include <random>

namespace covey {
namespace {

double RangeTo(const WallPlan& plan, const Point2& origin, const Point2& direction) {
  double nearest = std::numeric_limits<double>::infinity();
  for (const std::vector<Point2>& wall : plan) {
    for (size_t i = 1; i < wall.size(); ++i) {
      const Point2 side = wall[i] - wall[i - 1];
      const double along = Cross(wall[i - 1] - origin, direction) / Cross(direction, side);
      const double range_m = Cross(wall[i - 1] - origin, side) / Cross(direction, side);
      if (along >= 0 && along <= 1 && range_m > 0) nearest = std::min(nearest, range_m);
    }
  }
  return nearest;
}

}  // namespace

std::vector<Point2> Rectangle(double left, double bottom, double right, double top) {
  return {{left, bottom}, {right, bottom}, {right, top}, {left, top}, {left, bottom}};
}

WallPlan RingOfRooms() {
  return {Rectangle(0, 0, 24, 16),
          Rectangle(6, 6, 18, 10),
          {{0, 3}, {1.5, 3}},
          {{2.5, 3}, {5, 3}, {5, 0}},
          {{6.5, 3}, {12, 3}, {12, 0}},
          {{12, 3}, {15, 3}},
          {{16.2, 3}, {21, 3}, {21, 7}, {24, 7}},
          {{21, 8.5}, {21, 13}, {17, 13}, {17, 16}},
          {{15.5, 13}, {9, 13}, {9, 16}},
          {{8, 13}, {3, 13}, {3, 9}, {0, 9}},
          {{3, 7.7}, {3, 5}, {0, 5}},
          Rectangle(9, 5.6, 10, 6),
          Rectangle(18, 8, 18.5, 8.7),
          Rectangle(13.3, 10, 14.9, 10.4),
          Rectangle(7.4, 0.8, 8.6, 1.5)};
}

std::vector<Point2> RoundTheRing() {
  return {{4.5, 4.5}, {19.7, 4.5}, {19.7, 11.6}, {4.5, 11.6}, {4.5, 4.5}, {12, 4.5}};
}

Scan RoundLidar() {
  return {.angle_min = -kPi,
          .angle_increment = Radians(1),
          .range_min_m = 0.05,
          .range_max_m = 8,
          .ranges_m = std::vector<float>(360)};
}

Scan CastScan(const WallPlan& plan, const Pose2& world_from_body, Scan lidar, const Twist2& velocity) {
  for (size_t beam = 0; beam < lidar.ranges_m.size(); ++beam) {
    const Pose2 sensor = world_from_body * Integrate(velocity, lidar.time_increment_s * static_cast<double>(beam)) *
                         lidar.body_from_sensor;
    const double range_m = RangeTo(plan, sensor.position(), UnitVector(sensor.yaw() + lidar.BeamAngle(beam)));
    lidar.ranges_m[beam] =
        range_m > lidar.range_max_m ? std::numeric_limits<float>::infinity() : static_cast<float>(range_m);
  }
  return lidar;
}

std::vector<Pose2> PosesAlong(const std::vector<Point2>& corners) {
  constexpr double kStep = 0.1;
  std::vector<Pose2> poses{Pose2(corners[0], Bearing(corners[1] - corners[0]))};
  const auto go_to = [&](const Pose2& goal) {
    const Pose2 from = poses.back();
    const auto steps = std::lround((Distance(from, goal) + AngleBetween(from, goal)) / kStep);
    for (int step = 1; step <= steps; ++step)
      poses.push_back(Interpolate(from, goal, step / static_cast<double>(steps)));
  };
  for (size_t i = 1; i < corners.size(); ++i) {
    const double yaw = Bearing(corners[i] - corners[i - 1]);
    go_to({corners[i - 1], yaw});
    go_to({corners[i], yaw});
  }
  return poses;
}

std::vector<SensorFrame> LogOfDrive(const WallPlan& plan, const std::vector<Pose2>& truth,
                                    const DriveOptions& options) {
  constexpr double kPeriodS = 0.1;
  std::mt19937_64 random(options.seed);
  std::normal_distribution<double> noise;
  std::vector<SensorFrame> frames;
  Pose2 odometry(7, -3, 2);
  for (size_t i = 0; i < truth.size(); ++i) {
    const double time_s = kPeriodS * static_cast<double>(i);
    frames.push_back({time_s, time_s, odometry, {}, {CastScan(plan, truth[i], options.lidar)}});
    for (float& range_m : frames.back().scans[0].ranges_m) range_m += static_cast<float>(0.01 * noise(random));
    const Pose2 step = truth[i].Inverse() * truth[std::min(i + 1, truth.size() - 1)];
    const double scale = 1 + options.distance_bias + 0.02 * noise(random);
    const double veer = options.veer_rad_per_m + 0.01 * noise(random);
    odometry = odometry * Pose2(step.position() * scale, step.yaw() * (1 + options.turn_bias) + veer * step.x());
  }
  return frames;
}

}  // namespace covey
