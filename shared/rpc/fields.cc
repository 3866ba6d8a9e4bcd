#include "shared/rpc/fields.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "shared/rpc/robot_name.h"

namespace covey {

void ToProto(const Point2& point, v1::Point2& proto) {
  proto.set_x(point.x());
  proto.set_y(point.y());
}

void ToProto(const Pose2& pose, v1::Pose2& proto) {
  proto.set_x(pose.x());
  proto.set_y(pose.y());
  proto.set_yaw(pose.yaw());
}

void ToProto(const Twist2& twist, v1::Twist2& proto) {
  proto.set_vx(twist.vx);
  proto.set_vy(twist.vy);
  proto.set_wz(twist.wz);
}

void ToProto(const std::vector<Point2>& points, RepeatedPoints& proto) {
  for (const Point2& point : points) ToProto(point, *proto.Add());
}

void ToProto(const Eigen::Matrix3d& matrix, RepeatedDoubles& proto) {
  for (int i = 0; i < 9; ++i) proto.Add(matrix(i / 3, i % 3));
}

double FieldReader::Number(const char* field, double value, double min, double max) {
  if (value >= min && value <= max) return value;
  Refuse(field, absl::StrCat("is ", value, "; it must be from ", min, " to ", max));
  return min;
}

double FieldReader::Finite(const char* field, double value) {
  if (!std::isfinite(value)) Refuse(field, absl::StrCat("is ", value, "; it must be finite"));
  return value;
}

uint64_t FieldReader::Counter(const char* field, uint64_t value, uint64_t min) {
  if (value < min || value > static_cast<uint64_t>(std::numeric_limits<int64_t>::max())) {
    Refuse(field, absl::StrCat("is ", value, "; it must be at least ", min, " and below 2^63"));
  }
  return value;
}

std::string FieldReader::Text(const char* field, const std::string& text, int most_bytes) {
  if (std::ssize(text) > most_bytes) Refuse(field, absl::StrCat("is longer than ", most_bytes, " bytes"));
  return text;
}

std::string FieldReader::RobotName(const char* field, const std::string& name) {
  if (const absl::Status status = CheckRobotName(name); !status.ok()) Refuse(field, std::string(status.message()));
  return name;
}

std::vector<std::string> FieldReader::RobotNames(const char* field, const RepeatedStrings& proto) {
  std::vector<std::string> names;
  if (!AtMost(field, proto.size(), kMaxRobotsNamed)) return names;
  for (const std::string& name : proto) names.push_back(RobotName(field, name));
  return names;
}

std::vector<std::string> FieldReader::Settings(const char* field, const RepeatedStrings& proto) {
  if (!AtMost(field, proto.size(), kMaxSettings)) return {};
  for (const std::string& setting : proto) {
    const size_t equals = setting.find('=');
    if (equals == 0 || equals == std::string::npos || setting.size() > kMaxSettingLength ||
        !std::ranges::all_of(setting, absl::ascii_isgraph)) {
      Refuse(field,
             absl::StrCat("must each be KEY=VALUE, in up to ", kMaxSettingLength, " ASCII characters with no spaces"));
    }
  }
  return {proto.begin(), proto.end()};
}

Point2 FieldReader::Point(const char* field, const v1::Point2& proto, double limit_m) {
  return {Signed(field, proto.x(), limit_m), Signed(field, proto.y(), limit_m)};
}

Pose2 FieldReader::Pose(const char* field, const v1::Pose2& proto, double limit_m) {
  return {Signed(field, proto.x(), limit_m), Signed(field, proto.y(), limit_m), Signed(field, proto.yaw(), kMaxAngle)};
}

Twist2 FieldReader::Twist(const char* field, const v1::Twist2& proto) {
  return {.vx = Signed(field, proto.vx(), kMaxSpeed),
          .vy = Signed(field, proto.vy(), kMaxSpeed),
          .wz = Signed(field, proto.wz(), kMaxSpeed)};
}

std::vector<Point2> FieldReader::Points(const char* field, const RepeatedPoints& proto, int most, double limit_m) {
  std::vector<Point2> points;
  if (!AtMost(field, proto.size(), most)) return points;
  points.reserve(proto.size());
  for (const v1::Point2& point : proto) points.push_back(Point(field, point, limit_m));
  return points;
}

Polygon FieldReader::Corners(const char* field, const v1::Polygon& proto, double limit_m) {
  if (proto.corners_size() == 1 || proto.corners_size() == 2) Refuse(field, "has fewer than three corners");
  return Points(field, proto.corners(), kMaxCorners, limit_m);
}

Eigen::Matrix3d FieldReader::Matrix(const char* field, const RepeatedDoubles& proto) {
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Zero();
  if (proto.size() != 9) {
    Refuse(field, absl::StrCat("has ", proto.size(), " values; it must have 9"));
    return matrix;
  }
  for (int i = 0; i < 9; ++i) matrix(i / 3, i % 3) = Finite(field, proto[i]);
  if (matrix.diagonal().minCoeff() < 0) Refuse(field, "has a negative value on its diagonal");
  return matrix;
}

bool FieldReader::AtMost(const char* field, int size, int most) {
  if (size > most) Refuse(field, absl::StrCat("has ", size, " entries; the limit is ", most));
  return size <= most;
}

void FieldReader::Refuse(const char* field, const std::string& cause) {
  if (status_.ok()) status_ = absl::InvalidArgumentError(absl::StrCat(message_, ": ", field, " ", cause));
}

}  // namespace covey
