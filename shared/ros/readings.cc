#include "shared/ros/readings.h"

#include <absl/strings/match.h>
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "shared/rpc/limits.h"

namespace covey {
namespace {

constexpr double kSteepestLidar = Radians(20);
constexpr double kLongestSweepS = 1;

absl::Status CheckSweep(const RosLaserScan& message) {
  if (message.ranges.empty()) return absl::InvalidArgumentError("the scan has no ranges");
  if (message.ranges.size() > kMaxBeams) {
    return absl::InvalidArgumentError(absl::StrCat("the scan is over the limit of ", kMaxBeams, " beams"));
  }
  const double step = std::abs(message.angle_increment);
  if (!(std::abs(message.angle_min) <= kMaxAngle && step > 0 && step <= 2 * kPi)) {
    return absl::InvalidArgumentError("the scan's angle_min or angle_increment is no angle");
  }
  if (!(message.range_min >= 0 && message.range_min < kMaxRangeM)) {
    return absl::InvalidArgumentError(absl::StrCat("the scan's range_min is not from 0 up to ", kMaxRangeM, " m"));
  }
  if (message.range_max > message.range_min) return absl::OkStatus();
  return absl::InvalidArgumentError("the scan's range_max is not greater than its range_min");
}

template <typename Number>
float NumberAt(const uint8_t* bytes, bool is_big_endian) {
  std::array<uint8_t, sizeof(Number)> copy{};
  std::memcpy(copy.data(), bytes, copy.size());
  if (is_big_endian) std::ranges::reverse(copy);
  const auto number = std::bit_cast<Number>(copy);
  return std::abs(number) <= kMaxRangeM ? static_cast<float>(number) : NAN;
}

absl::StatusOr<std::array<RosPointField, 3>> AxesOf(const RosPointCloud2& message) {
  std::array<RosPointField, 3> axes;
  for (size_t axis = 0; axis < axes.size(); ++axis) {
    const std::string name(1, "xyz"[axis]);
    const auto field = std::ranges::find(message.fields, name, &RosPointField::name);
    const uint8_t type = field == message.fields.end() ? 0 : field->datatype;
    const uint64_t size = type == RosPointField::kFloat32 ? 4 : type == RosPointField::kFloat64 ? 8 : 0;
    if (size == 0 || field->offset + size > message.point_step) {
      return absl::InvalidArgumentError("the cloud's points have no floating-point field " + name);
    }
    axes[axis] = *field;
  }
  const uint64_t points = uint64_t{message.width} * message.height;
  if (points == 0) return absl::InvalidArgumentError("the cloud has no points");
  if (points > kMaxCloudPoints) {
    return absl::InvalidArgumentError(absl::StrCat("the cloud is over the limit of ", kMaxCloudPoints, " points"));
  }
  const uint64_t last_row = uint64_t{message.row_step} * (message.height - 1);
  if (last_row + uint64_t{message.point_step} * message.width <= message.data.size()) return axes;
  return absl::InvalidArgumentError("the cloud has less data than its width and height need");
}

CameraMount MountOf(const Eigen::Vector3d& position, const Eigen::Matrix3d& body_from_camera) {
  const Eigen::Matrix3d& turn = body_from_camera;
  const double level = std::hypot(turn(0, 0), turn(1, 0));
  if (level < 1e-6) return {position, 0, std::atan2(-turn(2, 0), level), std::atan2(-turn(0, 1), turn(1, 1))};
  return {position, std::atan2(turn(2, 1), turn(2, 2)), std::atan2(-turn(2, 0), level),
          std::atan2(turn(1, 0), turn(0, 0))};
}

}  // namespace

double SweepSecondsOf(const RosLaserScan& message) {
  const double sweep_s = message.time_increment * (static_cast<double>(message.ranges.size()) - 1);
  return std::abs(sweep_s) <= kLongestSweepS ? sweep_s : 0;
}

absl::StatusOr<Scan> ScanOf(RosLaserScan message, const Eigen::Isometry3d& body_from_sensor) {
  if (const absl::Status sweep = CheckSweep(message); !sweep.ok()) return sweep;
  const double uprightness = body_from_sensor.linear()(2, 2);
  if (std::abs(uprightness) < std::cos(kSteepestLidar)) {
    return absl::InvalidArgumentError("by its transform the lidar is tilted more than 20°; covey needs a level one");
  }
  Scan scan{.body_from_sensor = Flatten(body_from_sensor),
            .upside_down = uprightness < 0,
            .angle_min = message.angle_min,
            .angle_increment = message.angle_increment,
            .time_increment_s = SweepSecondsOf(message) != 0 ? message.time_increment : 0,
            .range_min_m = message.range_min,
            .range_max_m = std::min<double>(message.range_max, kMaxRangeM),
            .ranges_m = std::move(message.ranges)};
  // Some drivers give their greatest range for no return.
  std::ranges::replace(scan.ranges_m, message.range_max, std::numeric_limits<float>::infinity());
  return scan;
}

absl::StatusOr<DepthCloud> CloudOf(const RosPointCloud2& message, const Eigen::Isometry3d& body_from_sensor) {
  const absl::StatusOr<std::array<RosPointField, 3>> axes = AxesOf(message);
  if (!axes.ok()) return axes.status();
  const Eigen::Matrix3d turn = body_from_sensor.linear();
  // An optical frame's x axis is level and its y axis points down, however far the camera is tilted.
  const bool is_optical = absl::StrContains(message.header.frame_id, "optical") || std::abs(turn(2, 1)) > 0.5;
  const Eigen::Matrix3d camera_from_optical = CameraMount{}.BodyFromOptical();
  DepthCloud cloud{
      .mount = MountOf(body_from_sensor.translation(), is_optical ? turn * camera_from_optical.transpose() : turn),
      .columns = message.height > 1 ? static_cast<int>(message.width) : 0};
  cloud.points.reserve(size_t{message.width} * message.height);
  for (size_t row = 0; row < message.height; ++row) {
    for (size_t column = 0; column < message.width; ++column) {
      Eigen::Vector3f point;
      for (int axis = 0; axis < 3; ++axis) {
        const RosPointField& field = (*axes)[axis];
        const uint8_t* const bytes = &message.data[row * message.row_step + column * message.point_step + field.offset];
        point[axis] = field.datatype == RosPointField::kFloat32 ? NumberAt<float>(bytes, message.is_bigendian)
                                                                : NumberAt<double>(bytes, message.is_bigendian);
      }
      cloud.points.push_back(is_optical ? point : Eigen::Vector3f(-point.y(), -point.z(), point.x()));
    }
  }
  return cloud;
}

std::optional<ImuReading> ImuReadingOf(const RosImu& message, const Eigen::Isometry3d& body_from_sensor) {
  const RosVector3& rates = message.angular_velocity;
  ImuReading reading{.turn_rate_rps = (body_from_sensor.linear() * Eigen::Vector3d(rates.x, rates.y, rates.z)).z()};
  if (message.angular_velocity_covariance[0] < 0 || !(std::abs(reading.turn_rate_rps) <= kMaxSpeed))
    return std::nullopt;
  const std::optional<Eigen::Isometry3d> earth_from_sensor = IsometryOf({}, message.orientation);
  if (earth_from_sensor && message.orientation_covariance[0] >= 0) {
    reading.heading = Flatten(*earth_from_sensor * body_from_sensor.inverse()).yaw();
  }
  return reading;
}

std::optional<GnssFix> GnssFixOf(const RosNavSatFix& message) {
  constexpr double kUnstatedSigmaM = 3;
  const double variance = std::max(message.position_covariance[0], message.position_covariance[4]);
  const GnssFix fix{{message.latitude, message.longitude},
                    message.position_covariance_type != 0 && variance > 0 ? std::sqrt(variance) : kUnstatedSigmaM};
  const bool is_usable = message.status.status >= 0 && std::abs(message.latitude) <= 90 &&
                         std::abs(message.longitude) <= 360 && fix.sigma_m <= kMaxRangeM;
  return is_usable ? std::optional(fix) : std::nullopt;
}

// A robot that runs has some charge, so zero is a field that was never filled in.
std::optional<double> ChargeReader::Read(const RosBatteryState& message) {
  counts_to_hundred_ |= message.percentage > 1.5;
  double charge = message.percentage / (counts_to_hundred_ ? 100.0 : 1.0);
  if (!(charge > 0) && message.capacity > 0) charge = message.charge / message.capacity;
  return charge > 0 && std::isfinite(charge) ? std::optional(std::min(charge, 1.0)) : std::nullopt;
}

}  // namespace covey
