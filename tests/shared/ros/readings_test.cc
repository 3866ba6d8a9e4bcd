#include "shared/ros/readings.h"

#include <gmock/gmock.h>

#include "shared/rpc/limits.h"
#include "tests/shared/bags/made/room_drive.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::HasSubstr;

Eigen::Isometry3d Turned(double roll, double pitch, double yaw) {
  return Lift({0, 0, yaw}) * Eigen::AngleAxisd(pitch, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd(roll, Eigen::Vector3d::UnitX());
}

TEST(RosScan, KeepsTheMeaningOfEachKindOfRange) {
  RosLaserScan message = ScanMessage(0);
  message.ranges = {2, 0, NAN, INFINITY, message.range_max};
  const Scan scan = Must(ScanOf(message, Lift({})));
  for (size_t beam = 0; beam < 5; ++beam) {
    EXPECT_EQ(scan.IsReturn(beam), beam == 0) << beam;
    EXPECT_EQ(scan.IsClear(beam), beam >= 3) << beam;
  }
}

TEST(RosScan, IsRefusedWithTheCause) {
  EXPECT_THAT(ErrorOf(ScanOf(ScanMessage(0), Turned(0, Radians(30), 0))), HasSubstr("tilted"));
  EXPECT_THAT(ErrorOf(ScanOf(ScanMessage(0, "laser", kMaxBeams + 1), Lift({}))), HasSubstr("limit of 32768 beams"));
  EXPECT_THAT(ErrorOf(ScanOf({}, Lift({}))), HasSubstr("no ranges"));
  EXPECT_THAT(ErrorOf(ScanOf({.range_max = 1, .ranges = {1}}, Lift({}))), HasSubstr("angle_increment"));
  EXPECT_THAT(ErrorOf(ScanOf({.angle_increment = 1, .ranges = {1}}, Lift({}))), HasSubstr("range_max"));
  const RosLaserScan below_zero{.angle_increment = 1, .range_min = -1, .range_max = 9, .ranges = {1}};
  EXPECT_THAT(ErrorOf(ScanOf(below_zero, Lift({}))), HasSubstr("range_min is not from 0"));
}

// Two rows of one point, with bytes to spare before each point and after each row. The second point is (1, 2, 3).
template <typename Number>
RosPointCloud2 PaddedCloud(const std::string& frame, bool big_endian = false) {
  constexpr uint32_t kSize = sizeof(Number);
  constexpr uint8_t kType = kSize == 4 ? RosPointField::kFloat32 : RosPointField::kFloat64;
  RosPointCloud2 cloud{{{}, frame}, 2, 1, {{"rgb", 0}}, big_endian, 4 + 3 * kSize, 50, std::vector<uint8_t>(100)};
  for (uint32_t axis = 0; axis < 3; ++axis) {
    cloud.fields.push_back({std::string(1, "xyz"[axis]), 4 + (2 - axis) * kSize, kType});
    auto bytes = std::bit_cast<std::array<uint8_t, kSize>>(static_cast<Number>(axis + 1));
    if (big_endian) std::ranges::reverse(bytes);
    std::ranges::copy(bytes, &cloud.data[50 + cloud.fields.back().offset]);
  }
  return cloud;
}

TEST(RosCloud, IsReadPastPaddingInEitherWidthAndByteOrder) {
  for (const RosPointCloud2& message :
       {PaddedCloud<float>("optical"), PaddedCloud<double>("optical"), PaddedCloud<double>("optical", true)}) {
    const DepthCloud cloud = Must(CloudOf(message, Turned(-kPi / 2, 0, -kPi / 2)));
    EXPECT_EQ(cloud.columns, 1);
    EXPECT_EQ(cloud.points.at(1), Eigen::Vector3f(1, 2, 3));
  }
}

TEST(RosCloud, HasTheSameMountWhetherItsFrameIsOpticalOrFacesAlongX) {
  for (const double pitch : {0.0, Radians(30), Radians(90)}) {
    const Eigen::Isometry3d camera = Eigen::Translation3d(0.1, 0, 0.5) * Turned(0, pitch, 1);
    const Eigen::Isometry3d optical = camera * Turned(-kPi / 2, 0, -kPi / 2);
    for (const auto& [name, pose] : {std::pair{"camera", camera}, {"camera_optical", optical}}) {
      const DepthCloud cloud = Must(CloudOf(PaddedCloud<float>(name), pose));
      EXPECT_NEAR(cloud.mount.pitch, pitch, 1e-6) << name;
      EXPECT_NEAR(cloud.mount.yaw, 1, 1e-6) << name;
      const Eigen::Vector3d seen =
          cloud.mount.position + cloud.mount.BodyFromOptical() * cloud.points.at(1).cast<double>();
      EXPECT_LT((seen - pose * Eigen::Vector3d(1, 2, 3)).norm(), 1e-6) << name;
    }
  }
  EXPECT_NEAR(Must(CloudOf(PaddedCloud<float>("depth"), Turned(-kPi / 2, 0, -kPi / 2))).mount.yaw, 0, 1e-9);
}

TEST(RosCloud, IsRefusedWithTheCause) {
  const auto error_after = [](const auto& change) {
    RosPointCloud2 message = PaddedCloud<float>("camera");
    change(message);
    return ErrorOf(CloudOf(message, Lift({})));
  };
  EXPECT_THAT(error_after([](auto& cloud) { cloud.fields.pop_back(); }), HasSubstr("field z"));
  EXPECT_THAT(error_after([](auto& cloud) { cloud.fields[1].offset = UINT32_MAX; }), HasSubstr("field x"));
  EXPECT_THAT(error_after([](auto& cloud) { cloud.data.resize(65); }), HasSubstr("less data"));
  EXPECT_THAT(error_after([](auto& cloud) { cloud.width = 1 << 20; }), HasSubstr("limit of 1048576 points"));
}

TEST(RosImuReading, IsTurnedIntoTheBodysFrame) {
  const Eigen::Isometry3d mount = Turned(kPi, 0, kPi / 2);
  RosImu message{.orientation = ToRosTransform(Turned(0, 0, 0.3) * mount).rotation, .angular_velocity = {0, 0, 0.5}};
  EXPECT_NEAR(ImuReadingOf(message, mount).value().turn_rate_rps, -0.5, 1e-9);
  EXPECT_NEAR(ImuReadingOf(message, mount).value().heading.value(), 0.3, 1e-9);
  message.orientation_covariance[0] = -1;
  EXPECT_FALSE(ImuReadingOf(message, mount).value().heading);
  message.angular_velocity.z = NAN;
  EXPECT_FALSE(ImuReadingOf(message, mount));
}

TEST(RosFix, HasTheWorseOfItsHorizontalErrors) {
  RosNavSatFix message{{}, {}, 51, 7, 0, {4, 0, 0, 0, 9, 0, 0, 0, 100}, 2};
  EXPECT_EQ(GnssFixOf(message).value().sigma_m, 3);
  EXPECT_EQ(GnssFixOf(message).value().place.longitude_deg, 7);
  message.status.status = -1;
  EXPECT_FALSE(GnssFixOf(message));
  EXPECT_FALSE(GnssFixOf({.latitude = NAN}));
}

TEST(RosBattery, IsReadAsAShareInPerCentOrFromItsCharge) {
  ChargeReader reader;
  EXPECT_EQ(reader.Read({.percentage = 0.5}), 0.5);
  EXPECT_EQ(reader.Read({.charge = 1, .capacity = 4, .percentage = NAN}), 0.25);
  EXPECT_EQ(reader.Read({}), std::nullopt);
  EXPECT_EQ(reader.Read({.percentage = 80}), 0.8);
  EXPECT_EQ(reader.Read({.percentage = 1}), 0.01);
}

}  // namespace
}  // namespace covey
