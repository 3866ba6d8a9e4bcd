// ROS 2's messages, from the .msg files of common_interfaces and geometry2. `Fields` gives their order on the wire, and
// `kType` the name that rmw gives them in DDS.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace covey::stand_in {

struct Time {
  int32_t sec = 0;
  uint32_t nanosec = 0;
  auto Fields() { return std::tie(sec, nanosec); }
};

struct Header {
  Time stamp;
  std::string frame_id;
  auto Fields() { return std::tie(stamp, frame_id); }
};

// Also a Point.
struct Vector3 {
  double x = 0, y = 0, z = 0;
  auto Fields() { return std::tie(x, y, z); }
};

struct Quaternion {
  double x = 0, y = 0, z = 0, w = 1;
  auto Fields() { return std::tie(x, y, z, w); }
};

// Also a Transform.
struct Pose {
  Vector3 position;
  Quaternion orientation;
  auto Fields() { return std::tie(position, orientation); }
};

struct Twist {
  static constexpr auto kType = "geometry_msgs::msg::dds_::Twist_";
  Vector3 linear, angular;
  auto Fields() { return std::tie(linear, angular); }
};

struct TwistStamped {
  static constexpr auto kType = "geometry_msgs::msg::dds_::TwistStamped_";
  Header header;
  Twist twist;
  auto Fields() { return std::tie(header, twist); }
};

struct PoseStamped {
  static constexpr auto kType = "geometry_msgs::msg::dds_::PoseStamped_";
  Header header;
  Pose pose;
  auto Fields() { return std::tie(header, pose); }
};

struct PoseWithCovarianceStamped {
  static constexpr auto kType = "geometry_msgs::msg::dds_::PoseWithCovarianceStamped_";
  Header header;
  Pose pose;
  std::array<double, 36> covariance{};
  auto Fields() { return std::tie(header, pose, covariance); }
};

struct TransformStamped {
  Header header;
  std::string child_frame_id;
  Pose transform;
  auto Fields() { return std::tie(header, child_frame_id, transform); }
};

struct TFMessage {
  static constexpr auto kType = "tf2_msgs::msg::dds_::TFMessage_";
  std::vector<TransformStamped> transforms;
  auto Fields() { return std::tie(transforms); }
};

struct Odometry {
  static constexpr auto kType = "nav_msgs::msg::dds_::Odometry_";
  Header header;
  std::string child_frame_id;
  Pose pose;
  std::array<double, 36> pose_covariance{};
  Twist twist;
  std::array<double, 36> twist_covariance{};
  auto Fields() { return std::tie(header, child_frame_id, pose, pose_covariance, twist, twist_covariance); }
};

struct PathMessage {
  static constexpr auto kType = "nav_msgs::msg::dds_::Path_";
  Header header;
  std::vector<PoseStamped> poses;
  auto Fields() { return std::tie(header, poses); }
};

struct MapMessage {
  static constexpr auto kType = "nav_msgs::msg::dds_::OccupancyGrid_";
  Header header;
  Time map_load_time;
  float resolution = 0;
  uint32_t width = 0, height = 0;
  Pose origin;
  std::vector<int8_t> data;  // Row by row from the origin: -1 is unknown, 0 free and 100 occupied.
  auto Fields() { return std::tie(header, map_load_time, resolution, width, height, origin, data); }
};

struct LaserScan {
  static constexpr auto kType = "sensor_msgs::msg::dds_::LaserScan_";
  Header header;
  float angle_min = 0, angle_max = 0, angle_increment = 0, time_increment = 0, scan_time = 0;
  float range_min = 0, range_max = 0;
  std::vector<float> ranges, intensities;
  auto Fields() {
    return std::tie(header, angle_min, angle_max, angle_increment, time_increment, scan_time, range_min, range_max,
                    ranges, intensities);
  }
};

struct ImuMessage {
  static constexpr auto kType = "sensor_msgs::msg::dds_::Imu_";
  Header header;
  Quaternion orientation;
  std::array<double, 9> orientation_covariance{};
  Vector3 angular_velocity;
  std::array<double, 9> angular_velocity_covariance{};
  Vector3 linear_acceleration;
  std::array<double, 9> linear_acceleration_covariance{};
  auto Fields() {
    return std::tie(header, orientation, orientation_covariance, angular_velocity, angular_velocity_covariance,
                    linear_acceleration, linear_acceleration_covariance);
  }
};

struct NavSatFix {
  static constexpr auto kType = "sensor_msgs::msg::dds_::NavSatFix_";
  Header header;
  int8_t status = 0;     // STATUS_FIX
  uint16_t service = 1;  // SERVICE_GPS
  double latitude = 0, longitude = 0, altitude = 0;
  std::array<double, 9> position_covariance{};
  uint8_t position_covariance_type = 2;  // COVARIANCE_TYPE_DIAGONAL_KNOWN
  auto Fields() {
    return std::tie(header, status, service, latitude, longitude, altitude, position_covariance,
                    position_covariance_type);
  }
};

struct BatteryState {
  static constexpr auto kType = "sensor_msgs::msg::dds_::BatteryState_";
  Header header;
  float voltage = 0, temperature = 0, current = 0, charge = 0, capacity = 0, design_capacity = 0, percentage = 0;
  uint8_t power_supply_status = 2;  // DISCHARGING
  uint8_t power_supply_health = 1;  // GOOD
  uint8_t power_supply_technology = 0;
  bool present = true;
  std::vector<float> cell_voltage, cell_temperature;
  std::string location, serial_number;
  auto Fields() {
    return std::tie(header, voltage, temperature, current, charge, capacity, design_capacity, percentage,
                    power_supply_status, power_supply_health, power_supply_technology, present, cell_voltage,
                    cell_temperature, location, serial_number);
  }
};

struct PointField {
  std::string name;
  uint32_t offset = 0;
  uint8_t datatype = 7;  // FLOAT32
  uint32_t count = 1;
  auto Fields() { return std::tie(name, offset, datatype, count); }
};

struct PointCloud2 {
  static constexpr auto kType = "sensor_msgs::msg::dds_::PointCloud2_";
  Header header;
  uint32_t height = 0, width = 0;
  std::vector<PointField> fields;
  bool is_bigendian = false;
  uint32_t point_step = 0, row_step = 0;
  std::vector<uint8_t> data;
  bool is_dense = false;
  auto Fields() { return std::tie(header, height, width, fields, is_bigendian, point_step, row_step, data, is_dense); }
};

}  // namespace covey::stand_in
