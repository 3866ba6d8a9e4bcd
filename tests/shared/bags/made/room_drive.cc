#include "tests/shared/bags/made/room_drive.h"

#include <algorithm>
#include <cmath>

namespace covey {

RosTfMessage TransformMessage(const std::string& parent, const std::string& child, const Eigen::Isometry3d& pose,
                              double stamp_s) {
  return {{{{ToRosTime(stamp_s), parent}, child, ToRosTransform(pose)}}};
}

RosOdometry OdometryMessage(double stamp_s, const Pose2& pose) {
  return {{ToRosTime(stamp_s), "odom"}, "base_link", {ToRosPose(pose)}};
}

RosLaserScan ScanMessage(double stamp_s, const std::string& frame, int beams) {
  return {.header = {ToRosTime(stamp_s), frame},
          .angle_min = static_cast<float>(-kPi),
          .angle_increment = static_cast<float>(2 * kPi / beams),
          .range_min = 0.1,
          .range_max = 12,
          .ranges = std::vector<float>(beams, 2)};
}

BagMessages RoomDrive(int scans, int beams, const std::string& ros_namespace) {
  constexpr double kStartS = 1000;
  const Pose2 mount(0.2, 0, kPi / 2);
  const auto pose_at = [](double time_s) { return Pose2(0.5 * (time_s - kStartS), 0, 0); };
  const auto odometry_at = [&](double time_s) {
    RosOdometry odometry = OdometryMessage(time_s, pose_at(time_s));
    odometry.twist.twist.linear.x = 0.5;
    return Logged(ros_namespace + "/odom", time_s, odometry);
  };
  BagMessages messages = {
      Logged(ros_namespace + "/tf_static", kStartS - 1, TransformMessage("base_link", "laser", Lift(mount))),
      odometry_at(kStartS - 0.05)};
  for (int i = 0; i < scans; ++i) {
    const double time_s = kStartS + 0.1 * i;
    const Pose2 lidar = pose_at(time_s) * mount;
    RosLaserScan scan = ScanMessage(time_s, "laser", beams);
    for (int beam = 0; beam < beams; ++beam) {
      const Point2 way = lidar.Rotate(UnitVector(-kPi + 2 * kPi * beam / beams));
      const Point2 corner(way.x() > 0 ? 5 : -3, way.y() > 0 ? 3 : -2);
      scan.ranges[beam] = static_cast<float>((corner - lidar.position()).cwiseQuotient(way).cwiseAbs().minCoeff());
    }
    messages.push_back(Logged(ros_namespace + "/scan", time_s, scan));
    messages.push_back(odometry_at(time_s + 0.05));
  }
  return messages;
}

BagMessages Merged(BagMessages a, const BagMessages& b) {
  a.insert(a.end(), b.begin(), b.end());
  std::ranges::stable_sort(a, {}, &BagMessage::logged_s);
  return a;
}

}  // namespace covey
