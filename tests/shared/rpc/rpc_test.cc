#include <absl/strings/escaping.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/robot_messages.h"
#include "shared/rpc/robot_name.h"
#include "shared/rpc/transport.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::ElementsAreArray;
using testing::HasSubstr;

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

template <typename Proto, typename Plain>
Proto As(const Plain& plain) {
  Proto proto;
  ToProto(plain, proto);
  return proto;
}

v1::SensorFrame FrameOfOneScan() {
  v1::SensorFrame frame;
  v1::Scan& scan = *frame.add_scans();
  scan.set_angle_increment(0.1);
  scan.set_range_max_m(8);
  scan.add_ranges_m(1);
  scan.add_ranges_m(2);
  return frame;
}

TEST(Keyframe, KeepsEveryRangeOnTheWire) {
  std::mt19937 random(1);
  Keyframe keyframe = SampleKeyframe(12);
  std::vector<uint16_t>& ranges = keyframe.scans[0].ranges;
  ranges = {PackedScan::kNoData, PackedScan::kClear, 1, PackedScan::kClear, PackedScan::kNoData};
  while (ranges.size() < 2000) ranges.push_back(static_cast<uint16_t>(random()));
  const Keyframe back = Must(DecodeKeyframe(Encode(keyframe)));
  EXPECT_EQ(back.scans[0].ranges, ranges);
  EXPECT_EQ(back.sequence, 12);
  EXPECT_EQ(back.submap, 1);
  EXPECT_EQ(back.local_from_body().AsVector(), keyframe.local_from_body().AsVector());
  EXPECT_EQ(back.step_covariance, keyframe.step_covariance);
}

TEST(Keyframe, TakesOneByteForEachBeamOnASmoothWall) {
  Keyframe keyframe = SampleKeyframe(1);
  keyframe.scans[0].ranges.assign(200, 1000);
  const size_t before = Encode(keyframe).size();
  keyframe.scans[0].ranges.resize(1200, 1001);
  EXPECT_EQ(Encode(keyframe).size() - before, 1000);
}

// Databases and outboxes hold these bytes, which are worked out by hand from map.proto.
TEST(Keyframe, IsReadFromItsReleasedEncoding) {
  const std::string bytes = absl::HexStringToBytes(
      "0807"                    // sequence 7
      "1002"                    // submap 2
      "19000000000000f83f"      // stamp_s 1.5
      "2a09090000000000000040"  // local_from_submap.x 2
      "3a48" +                  // step_covariance: 72 bytes
      std::string(144, '0') +
      "4205"          // one scan
      "3203d00f03");  // range_steps +1000, -2
  const Keyframe keyframe = Must(DecodeKeyframe(bytes));
  EXPECT_EQ(keyframe.sequence, 7);
  EXPECT_EQ(keyframe.submap, 2);
  EXPECT_EQ(keyframe.stamp_s, 1.5);
  EXPECT_EQ(keyframe.local_from_submap.x(), 2);
  EXPECT_THAT(keyframe.scans.at(0).ranges, ElementsAre(1000, 998));
}

TEST(Keyframe, IsRefusedWithTheFieldThatCannotBeRight) {
  const auto error_after = [](auto spoil) {
    auto proto = As<v1::Keyframe>(SampleKeyframe(1));
    spoil(proto);
    return ErrorOf(FromProto(proto));
  };
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.set_sequence(0); }), HasSubstr("sequence is 0"));
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.set_submap(5); }), HasSubstr("submap"));
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.mutable_submap_from_body()->set_yaw(kNan); }),
              HasSubstr("submap_from_body is nan"));
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.mutable_local_from_submap()->set_x(1e9); }),
              HasSubstr("local_from_submap is 1e+09"));
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.add_step_covariance(0); }), HasSubstr("has 10 values"));
  EXPECT_THAT(error_after([](v1::Keyframe& k) { k.mutable_scans(0)->mutable_range_steps()->Resize(kMaxBeams + 1, 0); }),
              HasSubstr("the limit is 32768"));
  EXPECT_THAT(ErrorOf(DecodeKeyframe("\xff\xff")), HasSubstr("damaged"));
}

TEST(Hello, TellsNoStartFromAStartAtTheOrigin) {
  Hello hello = SampleHello("a", 1);
  hello.start = Pose2();
  EXPECT_TRUE(Must(DecodeHello(Encode(hello))).start.has_value());
  hello.start.reset();
  EXPECT_FALSE(Must(DecodeHello(Encode(hello))).start.has_value());
}

TEST(Hello, NeedsABodyAndASafeName) {
  Hello hello = SampleHello("a", 1);
  hello.capabilities.footprint = {};
  EXPECT_THAT(ErrorOf(DecodeHello(Encode(hello))), HasSubstr("footprint has no size"));
  for (const char* name : {"", "../up", ".hidden", "two words", "a\"b", "\x1b[2J"}) {
    EXPECT_THAT(ErrorOf(DecodeHello(Encode(SampleHello(name, 1)))), HasSubstr("hello: robot is")) << name;
  }
  EXPECT_TRUE(CheckRobotName("Dock-2_left.b").ok());
  EXPECT_FALSE(CheckRobotName(std::string(kMaxNameLength + 1, 'a')).ok());
}

TEST(ServerNews, CarriesReceiptsTheGoalAndNeighbours) {
  const ServerNews news{.receipts = {{.boot = 3, .stored_sequence = 40, .refusal = "a gap"}},
                        .directive = Directive{.caught_up_time_s = 4,
                                               .goal = Goal{.id = 9, .position = {1, 2}, .route = {{0, 0}, {1, 2}}},
                                               .neighbours = {{.robot = "b", .radius_m = 0.3}}}};
  const ServerNews back = Must(FromProto(As<v1::LinkResponse>(news)));
  EXPECT_THAT(back.receipts, ElementsAre(testing::FieldsAre(3, 40, "a gap")));
  EXPECT_EQ(back.directive->caught_up_time_s, 4);
  EXPECT_FALSE(back.directive->map_from_local.has_value());
  EXPECT_FALSE(back.directive->goal->yaw.has_value());
  EXPECT_EQ(back.directive->goal->route, news.directive->goal->route);
  EXPECT_EQ(back.directive->neighbours.at(0).radius_m, 0.3);
}

TEST(SensorFrame, TakesAMissingMountFromTheProfile) {
  const std::vector<LidarProfile> lidars{{.body_from_sensor = Pose2(0.25, 0, kPi), .upside_down = true}};
  v1::SensorFrame proto = FrameOfOneScan();
  const Scan scan = Must(FromProto(proto, lidars)).scans.at(0);
  EXPECT_EQ(scan.body_from_sensor.x(), 0.25);
  EXPECT_TRUE(scan.upside_down);
  proto.mutable_scans(0)->set_lidar(1);
  EXPECT_THAT(ErrorOf(FromProto(proto, lidars)), HasSubstr("no lidar of index 1"));
}

TEST(SensorFrame, MayHoldAnyRangeButNoOtherNan) {
  const std::vector<LidarProfile> lidars(1);
  v1::SensorFrame proto = FrameOfOneScan();
  proto.mutable_scans(0)->set_ranges_m(0, std::numeric_limits<float>::quiet_NaN());
  proto.mutable_scans(0)->set_ranges_m(1, std::numeric_limits<float>::infinity());
  EXPECT_TRUE(Must(FromProto(proto, lidars)).scans.at(0).IsClear(1));
  proto.mutable_odom_from_body()->set_y(kNan);
  EXPECT_THAT(ErrorOf(FromProto(proto, lidars)), HasSubstr("odom_from_body is nan"));
}

TEST(SensorFrame, WithNoMaximumRangeIsNotTakenForAClearView) {
  v1::SensorFrame proto = FrameOfOneScan();
  proto.mutable_scans(0)->clear_range_max_m();
  EXPECT_THAT(ErrorOf(FromProto(proto, std::vector<LidarProfile>(1))), HasSubstr("range_max_m"));
}

TEST(OccupancyGrid, GoesAsRunsThatMustFillItExactly) {
  OccupancyGrid grid(GridLayout{.width = 3, .height = 2});
  grid[{2, 0}] = grid[{0, 1}] = Occupancy::kFree;
  grid[{1, 1}] = Occupancy::kOccupied;
  auto proto = As<v1::OccupancyGrid>(grid);
  EXPECT_THAT(proto.runs(), ElementsAre(4 * 2 + 0, 4 * 2 + 1, 4 * 1 + 2, 4 * 1 + 0));
  const OccupancyGrid back = Must(FromProto(proto));
  EXPECT_TRUE(std::ranges::equal(back.cells(), grid.cells()));
  proto.set_runs(3, 4 * 2);
  EXPECT_THAT(ErrorOf(FromProto(proto)), HasSubstr("more cells"));
  proto.mutable_runs()->RemoveLast();
  EXPECT_THAT(ErrorOf(FromProto(proto)), HasSubstr("fewer cells"));
}

TEST(Mission, KeepsItsRequestAndItsEnd) {
  const Mission mission{
      .id = 4,
      .spec = {.strategy = Strategy::kNearest, .boundary = {{0, 0}, {1, 0}, {0, 1}}, .time_limit_s = 60},
      .state = MissionState::kTimeout,
      .unreached = {{.map = 1, .position = {3, 4}, .reason = "time ran out"}}};
  const Mission back = Must(DecodeMission(Encode(mission)));
  EXPECT_EQ(back.spec.strategy, Strategy::kNearest);
  EXPECT_THAT(back.spec.boundary, ElementsAreArray(mission.spec.boundary));
  EXPECT_EQ(back.spec.time_limit_s, 60);
  EXPECT_EQ(back.state, MissionState::kTimeout);
  EXPECT_EQ(back.unreached.at(0).reason, "time ran out");
}

TEST(Mission, FromANewerClientIsRefusedAndNotGuessedAt) {
  v1::MissionSpec spec;
  EXPECT_THAT(ErrorOf(FromProto(spec)), HasSubstr("task is absent"));
  spec.mutable_explore()->set_strategy(static_cast<v1::Strategy>(99));
  EXPECT_THAT(ErrorOf(FromProto(spec)), HasSubstr("strategy"));
}

TEST(Address, IsAHostAndAPort) {
  Address address;
  for (const char* text : {"127.0.0.1:7400", "localhost:0", "[::1]:65535"}) {
    ASSERT_TRUE(ParseArgument(text, address).ok()) << text;
    EXPECT_EQ(address.ToString(), text);
  }
  for (const char* text : {"", "7400", "localhost", ":7400", "localhost:", "localhost:65536", "::1:80", "a/b:80"}) {
    EXPECT_THAT(ErrorOf(ParseArgument(text, address)), HasSubstr("write HOST:PORT")) << text;
  }
}

}  // namespace
}  // namespace covey
