#include "tests/ros2/stand_in/conversions.h"

#include <chrono>
#include <cstring>

namespace covey::stand_in {

Time Now(double offset_s) {
  const std::chrono::nanoseconds now = std::chrono::system_clock::now().time_since_epoch();
  const int64_t nanoseconds = now.count() + std::llround(offset_s * 1e9);
  return {static_cast<int32_t>(nanoseconds / 1'000'000'000), static_cast<uint32_t>(nanoseconds % 1'000'000'000)};
}

Pose ToPose(const Pose2& pose, double z) {
  return {{pose.x(), pose.y(), z}, {.z = std::sin(pose.yaw() / 2), .w = std::cos(pose.yaw() / 2)}};
}

Pose2 OnFloor(const Pose& pose) {
  return {pose.position.x, pose.position.y, 2 * std::atan2(pose.orientation.z, pose.orientation.w)};
}

LaserScan ToLaserScan(const Header& header, const Scan& scan) {
  return {.header = header,
          .angle_min = static_cast<float>(scan.angle_min),
          .angle_max = static_cast<float>(scan.BeamAngle(scan.ranges_m.size() - 1)),
          .angle_increment = static_cast<float>(scan.angle_increment),
          .scan_time = 0.1F,
          .range_min = static_cast<float>(scan.range_min_m),
          .range_max = static_cast<float>(scan.range_max_m),
          .ranges = scan.ranges_m,
          .intensities = std::vector<float>(scan.ranges_m.size(), 47)};
}

PointCloud2 ToPointCloud2(const Header& header, const DepthCloud& cloud) {
  constexpr uint32_t kPointStep = 16;
  const auto width = static_cast<uint32_t>(cloud.columns);
  PointCloud2 message{.header = header,
                      .height = static_cast<uint32_t>(cloud.points.size() / width),
                      .width = width,
                      .fields = {{"x", 0}, {"y", 4}, {"z", 8}},
                      .point_step = kPointStep,
                      .row_step = kPointStep * width,
                      .data = std::vector<uint8_t>(kPointStep * cloud.points.size())};
  for (size_t index = 0; index < cloud.points.size(); ++index) {
    std::memcpy(&message.data[index * kPointStep], cloud.points[index].data(), 3 * sizeof(float));
  }
  return message;
}

std::vector<Point2> CellsOf(const MapMessage& map, int8_t value) {
  const Pose2 map_from_grid = OnFloor(map.origin);
  std::vector<Point2> centres;
  for (size_t row = 0; row < map.height; ++row) {
    for (size_t column = 0; column < map.width; ++column) {
      const Point2 centre = Point2(column + 0.5, row + 0.5) * map.resolution;
      if (map.data.at(row * map.width + column) == value) centres.push_back(map_from_grid * centre);
    }
  }
  return centres;
}

}  // namespace covey::stand_in
