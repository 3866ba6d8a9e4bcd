#include "agent/sensing/blind_spots.h"

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr int kPointsOnOutline = 48;

Point2 Direction(int index) { return UnitVector(2 * kPi * index / kPointsOnOutline); }

bool IsUnseen(const Point2& point_in_body, std::span<const LidarProfile> lidars) {
  return std::ranges::none_of(lidars, [&](const LidarProfile& lidar) {
    const Pose2& mount = lidar.body_from_sensor;
    return std::abs(Bearing(mount.Unrotate(point_in_body - mount.position()))) <= lidar.fov / 2;
  });
}

}  // namespace

std::vector<Point2> UnseenOutlines(std::span<const NearbyRobot> robots, const Pose2& local_from_body,
                                   std::span<const LidarProfile> lidars) {
  const Pose2 body_from_local = local_from_body.Inverse();
  std::vector<Point2> points;
  for (const NearbyRobot& robot : robots) {
    for (int i = 0; i < kPointsOnOutline; ++i) {
      const Point2 point = robot.position + robot.radius_m * Direction(i);
      if (IsUnseen(body_from_local * point, lidars)) points.push_back(point);
    }
  }
  return points;
}

std::vector<Point2> UnseenSurround(const RobotProfile& profile, const Pose2& local_from_body, double gap_m) {
  constexpr int kRefinements = 4;
  std::vector<Point2> points;
  for (int i = 0; i < kPointsOnOutline; ++i) {
    Point2 point = Direction(i) * profile.footprint.OuterRadius();
    for (int pass = 0; pass < kRefinements; ++pass)
      point += Direction(i) * (gap_m - profile.footprint.DistanceTo(point));
    if (IsUnseen(point, profile.lidars)) points.push_back(local_from_body * point);
  }
  return points;
}

}  // namespace covey
