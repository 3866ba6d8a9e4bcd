#include "shared/ros/cdr.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_replace.h>
#include <gmock/gmock.h>

#include "shared/ros/definition.h"
#include "shared/ros/geometry.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::HasSubstr;

std::string Hex(const std::string& digits) { return absl::HexStringToBytes(absl::StrReplaceAll(digits, {{" ", ""}})); }

// Stamped 1 s and 2 ns in the frame "odom". The name ends at byte 17 of the body, and the doubles begin at 24.
std::string TwistBytes() {
  return Hex("00010000 01000000 02000000 05000000 6f646f6d00 00000000000000 000000000000f03f") + std::string(32, '\0') +
         Hex("00000000000000c0");
}

TEST(Cdr, AlignsEachNumberFromTheEndOfTheHeader) {
  EXPECT_EQ(ToCdr(RosTwistStamped{{{1, 2}, "odom"}, {{1, 0, 0}, {0, 0, -2}}}), TwistBytes());
  const auto read = Must(FromCdr<RosTwistStamped>(TwistBytes() + "pad"));
  EXPECT_DOUBLE_EQ(SecondsOf(read.header.stamp), 1.000000002);
  EXPECT_EQ(read.header.frame_id, "odom");
  EXPECT_EQ(read.twist.linear.x, 1);
  EXPECT_EQ(read.twist.angular.z, -2);
  EXPECT_EQ(ToCdr(RosNavSatStatus{-1, 0x0102}), Hex("00010000 ff 00 0201"));
}

TEST(Cdr, ReadsBigEndianNumbersAndSequences) {
  const std::string bytes = Hex("00000000 00000007 00000000 00000002 6100 0000 bf800000") + std::string(24, '\0') +
                            Hex("00000002 3f800000 40200000 00000000");
  const auto scan = Must(FromCdr<RosLaserScan>(bytes));
  EXPECT_EQ(scan.header.stamp.sec, 7);
  EXPECT_EQ(scan.header.frame_id, "a");
  EXPECT_EQ(scan.angle_min, -1);
  EXPECT_THAT(scan.ranges, testing::ElementsAre(1, 2.5));
}

TEST(Cdr, TakesAnEmptyStringWithOrWithoutItsZero) {
  for (const char* const text : {"00000000", "01000000 00"}) {
    EXPECT_EQ(Must(FromCdr<RosHeader>(Hex("00010000 01000000 02000000") + Hex(text))).frame_id, "");
  }
}

TEST(Cdr, RefusesEveryTruncationAndNamesTheField) {
  const std::string bytes = TwistBytes();
  for (size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_FALSE(FromCdr<RosTwistStamped>(bytes.substr(0, size)).ok()) << size;
  }
  EXPECT_EQ(ErrorOf(FromCdr<RosTwistStamped>(bytes.substr(0, 18))), "the message ends within frame_id");
  EXPECT_EQ(ErrorOf(FromCdr<RosTfMessage>(Hex("00010000 ffffffff"))), "the message ends within transforms");
  EXPECT_EQ(ErrorOf(FromCdr<RosTime>(Hex("00030000 01000000 02000000"))), "the message is not in plain CDR");
}

TEST(Cdr, NamesEachLimitThatIsPassed) {
  EXPECT_EQ(ErrorOf(FromCdr<RosHeader>(ToCdr(RosHeader{{}, std::string(1023, 'a')}))), "OK");
  EXPECT_THAT(ErrorOf(FromCdr<RosHeader>(ToCdr(RosHeader{{}, std::string(1024, 'a')}))),
              HasSubstr("frame_id, over the limit of 1024"));
  RosTfMessage many{std::vector<RosTransformStamped>(4096)};
  EXPECT_EQ(ErrorOf(FromCdr<RosTfMessage>(ToCdr(many))), "OK");
  many.transforms.emplace_back();
  EXPECT_THAT(ErrorOf(FromCdr<RosTfMessage>(ToCdr(many))), HasSubstr("transforms, over the limit of 4096"));
  EXPECT_THAT(ErrorOf(FromCdr<RosTime>(std::string((64 << 20) + 1, '\0'))), HasSubstr("over the limit of 64 MiB"));
}

TEST(Definition, ListsTheFieldsAndThenEachMessageWithinOnce) {
  EXPECT_EQ(DefinitionWriter::Write<RosTwist>(), "geometry_msgs/Vector3 linear\ngeometry_msgs/Vector3 angular\n" +
                                                     std::string(80, '=') +
                                                     "\nMSG: geometry_msgs/Vector3\nfloat64 x\nfloat64 y\nfloat64 z\n");
  EXPECT_THAT(
      DefinitionWriter::Write<RosPointCloud2>(),
      testing::AllOf(HasSubstr("sensor_msgs/PointField[] fields\nbool is_bigendian\n"), HasSubstr("uint8[] data")));
}

}  // namespace
}  // namespace covey
