// The fields that many messages share, to and from protobuf.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "covey/v1/map.pb.h"
#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/rpc/limits.h"

namespace covey {

using RepeatedPoints = google::protobuf::RepeatedPtrField<v1::Point2>;
using RepeatedStrings = google::protobuf::RepeatedPtrField<std::string>;
using RepeatedDoubles = google::protobuf::RepeatedField<double>;

void ToProto(const Point2& point, v1::Point2& proto);
void ToProto(const Pose2& pose, v1::Pose2& proto);
void ToProto(const Twist2& twist, v1::Twist2& proto);
void ToProto(const std::vector<Point2>& points, RepeatedPoints& proto);
void ToProto(const Eigen::Matrix3d& matrix, RepeatedDoubles& proto);

// Converts the fields of one message and remembers the first that is wrong, so that a conversion is one expression:
//
//   FieldReader read("goal");
//   return read.Finish(Goal{.id = proto.id(), .position = read.Point("position", proto.position())});
class FieldReader {
 public:
  explicit FieldReader(const char* message) : message_(message) {}

  double Number(const char* field, double value, double min, double max);
  double Signed(const char* field, double value, double limit) { return Number(field, value, -limit, limit); }
  double Finite(const char* field, double value);
  // An id or a sequence number, which must fit a database's signed integers.
  uint64_t Counter(const char* field, uint64_t value, uint64_t min);
  std::string Text(const char* field, const std::string& text, int most_bytes);
  std::string RobotName(const char* field, const std::string& name);
  std::vector<std::string> RobotNames(const char* field, const RepeatedStrings& proto);
  // Each is `key=value`, in printable ASCII.
  std::vector<std::string> Settings(const char* field, const RepeatedStrings& proto);
  Point2 Point(const char* field, const v1::Point2& proto, double limit_m = kMaxCoordinateM);
  Pose2 Pose(const char* field, const v1::Pose2& proto, double limit_m = kMaxCoordinateM);
  Twist2 Twist(const char* field, const v1::Twist2& proto);
  std::vector<Point2> Points(const char* field, const RepeatedPoints& proto, int most, double limit_m);
  // No corners, or at least three.
  Polygon Corners(const char* field, const v1::Polygon& proto, double limit_m);
  // A covariance or an information matrix.
  Eigen::Matrix3d Matrix(const char* field, const RepeatedDoubles& proto);

  // Whether a repeated field is short enough to be worth reading.
  bool AtMost(const char* field, int size, int most);
  // `cause` reads on from the field's name.
  void Refuse(const char* field, const std::string& cause);

  template <typename T>
  absl::StatusOr<T> Finish(T value) const {
    if (!status_.ok()) return status_;
    return value;
  }

 private:
  const char* message_;
  absl::Status status_;
};

// An enum's values beside those on the wire. It is spelt out so that the C++ enum can be reordered and the wire stay.
template <typename Plain, typename Wire, size_t N>
struct EnumTable {
  std::array<std::pair<Plain, Wire>, N> rows;

  Wire ToWire(Plain plain) const {
    for (const auto& row : rows) {
      if (row.first == plain) return row.second;
    }
    return Wire{};
  }

  // Nothing for a value that is unspecified, or from a newer covey.
  std::optional<Plain> FromWire(Wire wire) const {
    for (const auto& row : rows) {
      if (row.second == wire) return row.first;
    }
    return std::nullopt;
  }
};

}  // namespace covey
