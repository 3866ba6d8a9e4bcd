// The ROS 2 messages that covey reads and writes. Each lists its fields once, in the order of its `.msg` file; the
// reader, the writer and a bag's schemas all work from that list.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The fields of a message `m`, as calls of `field(name, value)`.
#define COVEY_ROS_MESSAGE(type)                   \
  static constexpr std::string_view kType = type; \
  static void Fields(auto& m, auto& field)
#define COVEY_ROS_FIELD(name) field(#name, m.name)

namespace covey {

struct RosTime {
  int32_t sec = 0;
  uint32_t nanosec = 0;
  COVEY_ROS_MESSAGE("builtin_interfaces/msg/Time") { COVEY_ROS_FIELD(sec), COVEY_ROS_FIELD(nanosec); }
};

struct RosHeader {
  RosTime stamp;
  std::string frame_id;
  COVEY_ROS_MESSAGE("std_msgs/msg/Header") { COVEY_ROS_FIELD(stamp), COVEY_ROS_FIELD(frame_id); }
};

struct RosVector3 {
  double x = 0;
  double y = 0;
  double z = 0;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/Vector3") { COVEY_ROS_FIELD(x), COVEY_ROS_FIELD(y), COVEY_ROS_FIELD(z); }
};

struct RosPoint : RosVector3 {
  static constexpr std::string_view kType = "geometry_msgs/msg/Point";
};

struct RosQuaternion {
  double x = 0;
  double y = 0;
  double z = 0;
  double w = 1;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/Quaternion") {
    COVEY_ROS_FIELD(x), COVEY_ROS_FIELD(y), COVEY_ROS_FIELD(z), COVEY_ROS_FIELD(w);
  }
};

struct RosPose {
  RosPoint position;
  RosQuaternion orientation;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/Pose") { COVEY_ROS_FIELD(position), COVEY_ROS_FIELD(orientation); }
};

struct RosPoseStamped {
  RosHeader header;
  RosPose pose;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/PoseStamped") { COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(pose); }
};

struct RosPoseWithCovariance {
  RosPose pose;
  std::array<double, 36> covariance{};
  COVEY_ROS_MESSAGE("geometry_msgs/msg/PoseWithCovariance") { COVEY_ROS_FIELD(pose), COVEY_ROS_FIELD(covariance); }
};

struct RosPoseWithCovarianceStamped {
  RosHeader header;
  RosPoseWithCovariance pose;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/PoseWithCovarianceStamped") { COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(pose); }
};

struct RosTwist {
  RosVector3 linear;
  RosVector3 angular;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/Twist") { COVEY_ROS_FIELD(linear), COVEY_ROS_FIELD(angular); }
};

struct RosTwistStamped {
  RosHeader header;
  RosTwist twist;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/TwistStamped") { COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(twist); }
};

struct RosTwistWithCovariance {
  RosTwist twist;
  std::array<double, 36> covariance{};
  COVEY_ROS_MESSAGE("geometry_msgs/msg/TwistWithCovariance") { COVEY_ROS_FIELD(twist), COVEY_ROS_FIELD(covariance); }
};

struct RosTransform {
  RosVector3 translation;
  RosQuaternion rotation;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/Transform") { COVEY_ROS_FIELD(translation), COVEY_ROS_FIELD(rotation); }
};

struct RosTransformStamped {
  RosHeader header;
  std::string child_frame_id;
  RosTransform transform;
  COVEY_ROS_MESSAGE("geometry_msgs/msg/TransformStamped") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(child_frame_id), COVEY_ROS_FIELD(transform);
  }
};

struct RosTfMessage {
  std::vector<RosTransformStamped> transforms;
  COVEY_ROS_MESSAGE("tf2_msgs/msg/TFMessage") { COVEY_ROS_FIELD(transforms); }
};

struct RosOdometry {
  RosHeader header;
  std::string child_frame_id;
  RosPoseWithCovariance pose;
  RosTwistWithCovariance twist;
  COVEY_ROS_MESSAGE("nav_msgs/msg/Odometry") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(child_frame_id), COVEY_ROS_FIELD(pose), COVEY_ROS_FIELD(twist);
  }
};

struct RosPath {
  RosHeader header;
  std::vector<RosPoseStamped> poses;
  COVEY_ROS_MESSAGE("nav_msgs/msg/Path") { COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(poses); }
};

struct RosMapMetaData {
  RosTime map_load_time;
  float resolution = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  RosPose origin;
  COVEY_ROS_MESSAGE("nav_msgs/msg/MapMetaData") {
    COVEY_ROS_FIELD(map_load_time), COVEY_ROS_FIELD(resolution), COVEY_ROS_FIELD(width), COVEY_ROS_FIELD(height);
    COVEY_ROS_FIELD(origin);
  }
};

struct RosOccupancyGrid {
  RosHeader header;
  RosMapMetaData info;
  std::vector<int8_t> data;  // Per cent, or -1 for unknown.
  COVEY_ROS_MESSAGE("nav_msgs/msg/OccupancyGrid") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(info), COVEY_ROS_FIELD(data);
  }
};

struct RosLaserScan {
  RosHeader header;
  float angle_min = 0;
  float angle_max = 0;
  float angle_increment = 0;
  float time_increment = 0;
  float scan_time = 0;
  float range_min = 0;
  float range_max = 0;
  std::vector<float> ranges;
  std::vector<float> intensities;
  COVEY_ROS_MESSAGE("sensor_msgs/msg/LaserScan") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(angle_min), COVEY_ROS_FIELD(angle_max), COVEY_ROS_FIELD(angle_increment);
    COVEY_ROS_FIELD(time_increment), COVEY_ROS_FIELD(scan_time), COVEY_ROS_FIELD(range_min), COVEY_ROS_FIELD(range_max);
    COVEY_ROS_FIELD(ranges), COVEY_ROS_FIELD(intensities);
  }
};

// A covariance whose first element is -1 marks a quantity that is not measured.
struct RosImu {
  RosHeader header;
  RosQuaternion orientation;
  std::array<double, 9> orientation_covariance{};
  RosVector3 angular_velocity;
  std::array<double, 9> angular_velocity_covariance{};
  RosVector3 linear_acceleration;
  std::array<double, 9> linear_acceleration_covariance{};
  COVEY_ROS_MESSAGE("sensor_msgs/msg/Imu") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(orientation), COVEY_ROS_FIELD(orientation_covariance);
    COVEY_ROS_FIELD(angular_velocity), COVEY_ROS_FIELD(angular_velocity_covariance);
    COVEY_ROS_FIELD(linear_acceleration), COVEY_ROS_FIELD(linear_acceleration_covariance);
  }
};

struct RosNavSatStatus {
  int8_t status = 0;  // Negative for no fix.
  uint16_t service = 0;
  COVEY_ROS_MESSAGE("sensor_msgs/msg/NavSatStatus") { COVEY_ROS_FIELD(status), COVEY_ROS_FIELD(service); }
};

struct RosNavSatFix {
  RosHeader header;
  RosNavSatStatus status;
  double latitude = 0;
  double longitude = 0;
  double altitude = 0;
  std::array<double, 9> position_covariance{};
  uint8_t position_covariance_type = 0;  // Zero if it is unknown.
  COVEY_ROS_MESSAGE("sensor_msgs/msg/NavSatFix") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(status), COVEY_ROS_FIELD(latitude), COVEY_ROS_FIELD(longitude);
    COVEY_ROS_FIELD(altitude), COVEY_ROS_FIELD(position_covariance), COVEY_ROS_FIELD(position_covariance_type);
  }
};

struct RosPointField {
  static constexpr uint8_t kFloat32 = 7;
  static constexpr uint8_t kFloat64 = 8;

  std::string name;
  uint32_t offset = 0;
  uint8_t datatype = kFloat32;
  uint32_t count = 1;
  COVEY_ROS_MESSAGE("sensor_msgs/msg/PointField") {
    COVEY_ROS_FIELD(name), COVEY_ROS_FIELD(offset), COVEY_ROS_FIELD(datatype), COVEY_ROS_FIELD(count);
  }
};

struct RosPointCloud2 {
  RosHeader header;
  uint32_t height = 0;
  uint32_t width = 0;
  std::vector<RosPointField> fields;
  bool is_bigendian = false;
  uint32_t point_step = 0;
  uint32_t row_step = 0;
  std::vector<uint8_t> data;
  bool is_dense = false;
  COVEY_ROS_MESSAGE("sensor_msgs/msg/PointCloud2") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(height), COVEY_ROS_FIELD(width), COVEY_ROS_FIELD(fields);
    COVEY_ROS_FIELD(is_bigendian), COVEY_ROS_FIELD(point_step), COVEY_ROS_FIELD(row_step), COVEY_ROS_FIELD(data);
    COVEY_ROS_FIELD(is_dense);
  }
};

// What is not measured is NaN.
struct RosBatteryState {
  RosHeader header;
  float voltage = 0;
  float temperature = 0;
  float current = 0;
  float charge = 0;
  float capacity = 0;
  float design_capacity = 0;
  float percentage = 0;  // From 0 to 1.
  uint8_t power_supply_status = 0;
  uint8_t power_supply_health = 0;
  uint8_t power_supply_technology = 0;
  bool present = true;
  std::vector<float> cell_voltage;
  std::vector<float> cell_temperature;
  std::string location;
  std::string serial_number;
  COVEY_ROS_MESSAGE("sensor_msgs/msg/BatteryState") {
    COVEY_ROS_FIELD(header), COVEY_ROS_FIELD(voltage), COVEY_ROS_FIELD(temperature), COVEY_ROS_FIELD(current);
    COVEY_ROS_FIELD(charge), COVEY_ROS_FIELD(capacity), COVEY_ROS_FIELD(design_capacity), COVEY_ROS_FIELD(percentage);
    COVEY_ROS_FIELD(power_supply_status), COVEY_ROS_FIELD(power_supply_health);
    COVEY_ROS_FIELD(power_supply_technology), COVEY_ROS_FIELD(present), COVEY_ROS_FIELD(cell_voltage);
    COVEY_ROS_FIELD(cell_temperature), COVEY_ROS_FIELD(location), COVEY_ROS_FIELD(serial_number);
  }
};

}  // namespace covey

#undef COVEY_ROS_FIELD
#undef COVEY_ROS_MESSAGE
