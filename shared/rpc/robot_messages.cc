#include "shared/rpc/robot_messages.h"

#include <absl/strings/str_cat.h>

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
}

absl::StatusOr<SensorFrame> FromProto(const v1::SensorFrame& proto, std::span<const LidarProfile> lidars) {
  FieldReader read("frame");
  SensorFrame frame{.stamp_s = read.Finite("stamp_s", proto.stamp_s()),
                    .time_s = read.Signed("time_s", proto.time_s(), kMaxTimeS),
                    .odom_from_body = read.Pose("odom_from_body", proto.odom_from_body(), kMaxOdometryM),
                    .velocity = read.Twist("velocity", proto.velocity())};
  if (read.AtMost("scans", proto.scans_size(), kMaxScans)) {
    for (const v1::Scan& scan : proto.scans()) frame.scans.push_back(ReadScan(scan, frame.scans.size(), lidars, read));
  }
  return read.Finish(std::move(frame));
}

void ToProto(const DriveCommand& command, v1::DriveCommand& proto) {
  ToProto(command.velocity, *proto.mutable_velocity());
}

absl::StatusOr<DriveCommand> FromProto(const v1::DriveCommand& proto) {
  FieldReader read("command");
  return read.Finish(DriveCommand{.velocity = read.Twist("velocity", proto.velocity())});
}

}  // namespace covey
