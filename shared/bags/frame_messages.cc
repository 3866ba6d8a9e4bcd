#include "shared/bags/frame_messages.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>

#include "shared/rpc/limits.h"

namespace covey {
namespace {

constexpr const char* kBodyFrame = "base_link";
constexpr const char* kOdometryFrame = "odom";

RosLaserScan ToRos(const Scan& scan, const RosHeader& header) {
  const auto steps = static_cast<double>(std::max<size_t>(scan.ranges_m.size(), 1) - 1);
  return {.header = header,
          .angle_min = static_cast<float>(scan.angle_min),
          .angle_max = static_cast<float>(scan.angle_min + steps * scan.angle_increment),
          .angle_increment = static_cast<float>(scan.angle_increment),
          .time_increment = static_cast<float>(scan.time_increment_s),
          .range_min = static_cast<float>(scan.range_min_m),
          .range_max = static_cast<float>(scan.range_max_m),
          .ranges = scan.ranges_m};
}

RosPointCloud2 ToRos(const DepthCloud& cloud, const RosHeader& header) {
  constexpr uint32_t kPointBytes = sizeof(Eigen::Vector3f);
  const auto points = static_cast<uint32_t>(cloud.points.size());
  const uint32_t width = cloud.columns > 0 ? cloud.columns : points;
  const auto* const bytes = reinterpret_cast<const uint8_t*>(cloud.points.data());
  return {.header = header,
          .height = points / width,
          .width = width,
          .fields = {{"x", 0}, {"y", 4}, {"z", 8}},
          .point_step = kPointBytes,
          .row_step = kPointBytes * width,
          .data = {bytes, bytes + size_t{kPointBytes} * points}};
}

RosImu ToRos(const ImuReading& reading, const RosHeader& header) {
  return {.header = header,
          .orientation = ToRosPose({0, 0, reading.heading.value_or(0)}).orientation,
          .orientation_covariance = {reading.heading ? 0.0 : -1.0},
          .angular_velocity = {.z = reading.turn_rate_rps},
          .linear_acceleration_covariance = {-1}};
}

RosNavSatFix ToRos(const GnssFix& fix, const RosHeader& header) {
  constexpr uint8_t kApproximated = 1;
  const double variance = fix.sigma_m * fix.sigma_m;
  return {.header = header,
          .latitude = fix.place.latitude_deg,
          .longitude = fix.place.longitude_deg,
          .altitude = NAN,
          .position_covariance = {variance, 0, 0, 0, variance},
          .position_covariance_type = kApproximated};
}

}  // namespace

void FrameMessages::Write(const SensorFrame& frame, McapWriter& bag) {
  if (!log_offset_s_) log_offset_s_ = std::max(0.0, SecondsOf(ToRosTime(frame.stamp_s))) - frame.time_s;
  const auto add = [&](const char* topic, const auto& message) {
    bag.Add(topic, frame.time_s + *log_offset_s_, message);
  };
  const RosTime stamp = ToRosTime(frame.stamp_s);
  const RosHeader in_odometry{stamp, kOdometryFrame};
  const RosHeader in_body{stamp, kBodyFrame};
  add("/odom", RosOdometry{in_odometry, kBodyFrame, {ToRosPose(frame.odom_from_body)}, {ToRosTwist(frame.velocity)}});
  RosTfMessage moving{{{in_odometry, kBodyFrame, ToRosTransform(Lift(frame.odom_from_body))}}};

  for (const Scan& scan : frame.scans) {
    const size_t known = lidars_.transforms.size();
    const RosHeader header{stamp, FrameOf(scan, stamp)};
    if (lidars_.transforms.size() > known) add("/tf_static", lidars_);
    add("/scan", ToRos(scan, header));
  }
  for (const DepthCloud& cloud : frame.clouds) {
    if (cloud.points.empty()) continue;
    const std::string camera = absl::StrCat("camera", cloud.camera + 1, "_optical_frame");
    Eigen::Isometry3d mount(cloud.mount.BodyFromOptical());
    mount.translation() = cloud.mount.position;
    moving.transforms.push_back({in_body, camera, ToRosTransform(mount)});
    add("/points", ToRos(cloud, {stamp, camera}));
  }
  add("/tf", moving);
  if (frame.imu) add("/imu", ToRos(*frame.imu, in_body));
  if (frame.gnss) add("/fix", ToRos(*frame.gnss, in_body));
  if (frame.battery)
    add("/battery_state", RosBatteryState{in_body, NAN, NAN, NAN, NAN, NAN, NAN, static_cast<float>(*frame.battery)});
}

// A mount that wavers is one lidar's, and is recorded as it first was.
std::string FrameMessages::FrameOf(const Scan& scan, const RosTime& stamp) {
  constexpr double kSameMount = 0.02;  // Metres and radians.
  const Eigen::Isometry3d mount =
      Lift(scan.body_from_sensor) * Eigen::AngleAxisd(scan.upside_down ? kPi : 0, Eigen::Vector3d::UnitX());
  const auto difference = [&](const RosTransformStamped& lidar) {
    return (IsometryOf(lidar.transform.translation, lidar.transform.rotation)->matrix() - mount.matrix()).norm();
  };
  std::vector<RosTransformStamped>& known = lidars_.transforms;
  const auto nearest = std::ranges::min_element(known, {}, difference);
  if (nearest != known.end() && (difference(*nearest) < kSameMount || known.size() >= kMaxScans))
    return nearest->child_frame_id;
  known.push_back({{stamp, kBodyFrame}, absl::StrCat("lidar", known.size() + 1), ToRosTransform(mount)});
  return known.back().child_frame_id;
}

}  // namespace covey
