#include "shared/rpc/robot_messages.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <utility>

#include "shared/rpc/fields.h"

namespace covey {
namespace {

constexpr double kMaxSweepS = 5;

Scan ReadScan(const v1::Scan& proto, size_t index, std::span<const LidarProfile> lidars, FieldReader& read) {
  const double max_time_increment_s = kMaxSweepS / (proto.ranges_m_size() + 1);
  Scan scan{.angle_min = read.Signed("angle_min", proto.angle_min(), kMaxAngle),
            .angle_increment = read.Signed("angle_increment", proto.angle_increment(), 2 * kPi),
            .time_increment_s = read.Signed("time_increment_s", proto.time_increment_s(), max_time_increment_s),
            .range_min_m = read.Number("range_min_m", proto.range_min_m(), 0, kMaxRangeM),
            .range_max_m = read.Number("range_max_m", proto.range_max_m(), 0, kMaxRangeM)};
  // A driver that forgot either field would otherwise report a clear view all round.
  if (scan.range_max_m <= scan.range_min_m) read.Refuse("range_max_m", "must be greater than range_min_m");
  if (scan.angle_increment == 0 && proto.ranges_m_size() > 1) read.Refuse("angle_increment", "must not be zero");
  if (read.AtMost("ranges_m", proto.ranges_m_size(), kMaxBeams)) {
    scan.ranges_m.assign(proto.ranges_m().begin(), proto.ranges_m().end());
  }
  const size_t lidar = proto.has_lidar() ? proto.lidar() : index;
  if (proto.has_mount()) {
    scan.body_from_sensor = read.Pose("body_from_sensor", proto.mount().body_from_sensor(), kMaxBodyM);
    scan.upside_down = proto.mount().upside_down();
  } else if (lidar < lidars.size()) {
    scan.body_from_sensor = lidars[lidar].body_from_sensor;
    scan.upside_down = lidars[lidar].upside_down;
  } else {
    read.Refuse("mount", absl::StrCat("is absent, and the robot's profile has no lidar of index ", lidar));
  }
  return scan;
}

CameraMount ReadCameraMount(const v1::CameraMount& proto, FieldReader& read) {
  return {.position = {read.Signed("x", proto.x(), kMaxBodyM), read.Signed("y", proto.y(), kMaxBodyM),
                       read.Signed("z", proto.z(), kMaxBodyM)},
          .roll = read.Signed("roll", proto.roll(), kMaxAngle),
          .pitch = read.Signed("pitch", proto.pitch(), kMaxAngle),
          .yaw = read.Signed("yaw", proto.yaw(), kMaxAngle)};
}

DepthCloud ReadCloud(const v1::DepthCloud& proto, size_t index, std::span<const CameraProfile> cameras) {
  const size_t camera = proto.has_camera() ? proto.camera() : index;
  if (camera >= cameras.size()) return {};
  DepthCloud cloud{.camera = static_cast<int>(camera), .mount = cameras[camera].mount};
  const size_t points = proto.xyz_m_size() / 3;
  const bool is_whole = proto.xyz_m_size() % 3 == 0 && (proto.columns() == 0 || points % proto.columns() == 0);
  if (!is_whole || points == 0 || points > kMaxCloudPoints) return cloud;
  if (proto.has_mount()) {
    FieldReader read("cloud");
    const absl::StatusOr<CameraMount> mount = read.Finish(ReadCameraMount(proto.mount(), read));
    if (!mount.ok()) return cloud;
    cloud.mount = *mount;
  }
  cloud.columns = static_cast<int>(proto.columns());
  cloud.points.reserve(points);
  for (size_t point = 0; point < points; ++point) cloud.points.emplace_back(proto.xyz_m().data() + 3 * point);
  return cloud;
}

void WriteCloud(const DepthCloud& cloud, v1::DepthCloud& proto) {
  proto.set_camera(cloud.camera);
  v1::CameraMount& mount = *proto.mutable_mount();
  mount.set_x(cloud.mount.position.x());
  mount.set_y(cloud.mount.position.y());
  mount.set_z(cloud.mount.position.z());
  mount.set_roll(cloud.mount.roll);
  mount.set_pitch(cloud.mount.pitch);
  mount.set_yaw(cloud.mount.yaw);
  proto.set_columns(cloud.columns);
  auto& xyz_m = *proto.mutable_xyz_m();
  xyz_m.Reserve(static_cast<int>(3 * cloud.points.size()));
  for (const Eigen::Vector3f& point : cloud.points) std::copy_n(point.data(), 3, xyz_m.AddNAlreadyReserved(3));
}

// Receivers send NaN when they have no fix, and that is no reason to refuse the frame's scans.
std::optional<GnssFix> ReadGnss(const v1::GnssFix& proto) {
  const GnssFix fix{{proto.latitude_deg(), proto.longitude_deg()}, proto.has_sigma_m() ? proto.sigma_m() : 1};
  const bool is_usable = std::abs(fix.place.latitude_deg) <= 90 && std::abs(fix.place.longitude_deg) <= 360 &&
                         fix.sigma_m >= 0 && fix.sigma_m <= kMaxRangeM;
  return is_usable ? std::optional(fix) : std::nullopt;
}

std::optional<ImuReading> ReadImu(const v1::ImuReading& proto) {
  if (!(std::abs(proto.turn_rate_rps()) <= kMaxSpeed)) return std::nullopt;
  ImuReading reading{.turn_rate_rps = proto.turn_rate_rps()};
  if (proto.has_heading() && std::abs(proto.heading()) <= kMaxAngle) reading.heading = proto.heading();
  return reading;
}

CarCommand ReadCarCommand(const v1::CarCommand& proto, FieldReader& read) {
  CarCommand car{.speed_mps = read.Signed("speed_mps", proto.speed_mps(), kMaxSpeed),
                 .steering_angle = read.Signed("steering_angle", proto.steering_angle(), kPi)};
  if (proto.wheels_size() != std::ssize(car.wheels)) {
    read.Refuse("wheels", absl::StrCat("has ", proto.wheels_size(), " entries; it must have 4"));
    return car;
  }
  for (int wheel = 0; wheel < proto.wheels_size(); ++wheel) {
    car.wheels[wheel] = {.angle = read.Signed("angle", proto.wheels(wheel).angle(), kPi),
                         .speed_mps = read.Signed("speed_mps", proto.wheels(wheel).speed_mps(), kMaxSpeed)};
  }
  return car;
}

}  // namespace

void ToProto(const SensorFrame& frame, v1::SensorFrame& proto) {
  proto.set_stamp_s(frame.stamp_s);
  proto.set_time_s(frame.time_s);
  ToProto(frame.odom_from_body, *proto.mutable_odom_from_body());
  ToProto(frame.velocity, *proto.mutable_velocity());
  for (const Scan& scan : frame.scans) {
    v1::Scan& out = *proto.add_scans();
    ToProto(scan.body_from_sensor, *out.mutable_mount()->mutable_body_from_sensor());
    out.mutable_mount()->set_upside_down(scan.upside_down);
    out.set_angle_min(scan.angle_min);
    out.set_angle_increment(scan.angle_increment);
    out.set_time_increment_s(scan.time_increment_s);
    out.set_range_min_m(scan.range_min_m);
    out.set_range_max_m(scan.range_max_m);
    out.mutable_ranges_m()->Add(scan.ranges_m.begin(), scan.ranges_m.end());
  }
  for (const DepthCloud& cloud : frame.clouds) WriteCloud(cloud, *proto.add_clouds());
  ToProto(frame.bumps, *proto.mutable_bumps());
  ToProto(frame.cliffs, *proto.mutable_cliffs());
  proto.set_emergency_stop(frame.emergency_stop);
  if (frame.steering_angle) proto.set_steering_angle(*frame.steering_angle);
  if (frame.battery) proto.set_battery(*frame.battery);
  if (frame.imu) proto.mutable_imu()->set_turn_rate_rps(frame.imu->turn_rate_rps);
  if (frame.imu && frame.imu->heading) proto.mutable_imu()->set_heading(*frame.imu->heading);
  if (!frame.gnss) return;
  proto.mutable_gnss()->set_latitude_deg(frame.gnss->place.latitude_deg);
  proto.mutable_gnss()->set_longitude_deg(frame.gnss->place.longitude_deg);
  proto.mutable_gnss()->set_sigma_m(frame.gnss->sigma_m);
}

absl::StatusOr<SensorFrame> FromProto(const v1::SensorFrame& proto, std::span<const LidarProfile> lidars,
                                      std::span<const CameraProfile> cameras) {
  FieldReader read("frame");
  SensorFrame frame{.stamp_s = read.Finite("stamp_s", proto.stamp_s()),
                    .time_s = read.Signed("time_s", proto.time_s(), kMaxTimeS),
                    .odom_from_body = read.Pose("odom_from_body", proto.odom_from_body(), kMaxOdometryM),
                    .velocity = read.Twist("velocity", proto.velocity()),
                    .bumps = read.Points("bumps", proto.bumps(), kMaxContacts, kMaxBodyM),
                    .cliffs = read.Points("cliffs", proto.cliffs(), kMaxContacts, kMaxBodyM),
                    .emergency_stop = proto.emergency_stop()};
  if (proto.has_steering_angle()) frame.steering_angle = read.Signed("steering_angle", proto.steering_angle(), kPi);
  if (proto.has_battery()) frame.battery = read.Number("battery", proto.battery(), 0, 1);
  if (proto.has_imu()) frame.imu = ReadImu(proto.imu());
  if (proto.has_gnss()) frame.gnss = ReadGnss(proto.gnss());
  for (int index = 0; index < std::min(proto.clouds_size(), kMaxClouds); ++index) {
    frame.clouds.push_back(ReadCloud(proto.clouds(index), index, cameras));
  }
  if (proto.clouds_size() > kMaxClouds) frame.clouds.emplace_back();  // The surplus counts as one.
  if (read.AtMost("scans", proto.scans_size(), kMaxScans)) {
    for (const v1::Scan& scan : proto.scans()) frame.scans.push_back(ReadScan(scan, frame.scans.size(), lidars, read));
  }
  return read.Finish(std::move(frame));
}

void ToProto(const DriveCommand& command, v1::DriveCommand& proto) {
  ToProto(command.velocity, *proto.mutable_velocity());
  if (!command.car) return;
  v1::CarCommand& car = *proto.mutable_car();
  car.set_speed_mps(command.car->speed_mps);
  car.set_steering_angle(command.car->steering_angle);
  for (const WheelCommand& wheel : command.car->wheels) {
    v1::WheelCommand& out = *car.add_wheels();
    out.set_angle(wheel.angle);
    out.set_speed_mps(wheel.speed_mps);
  }
}

absl::StatusOr<DriveCommand> FromProto(const v1::DriveCommand& proto) {
  FieldReader read("command");
  DriveCommand command{.velocity = read.Twist("velocity", proto.velocity())};
  if (proto.has_car()) command.car = ReadCarCommand(proto.car(), read);
  return read.Finish(command);
}

}  // namespace covey
