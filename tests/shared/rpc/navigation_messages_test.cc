// Clouds, cars, errands and orders on the wire.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <limits>

#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/robot_messages.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::FieldsAre;

template <typename Proto, typename Plain>
Proto Wired(const Plain& plain) {
  Proto proto;
  ToProto(plain, proto);
  return proto;
}

SensorFrame ReadWithOneCamera(const v1::SensorFrame& proto) {
  const std::vector<CameraProfile> cameras = {{.mount = {.position = {0, 0, 1.2}}}};
  return Must(FromProto(proto, {}, cameras));
}

TEST(FrameOnTheWire, KeepsItsCloudsAndSwitches) {
  const SensorFrame frame = ReadWithOneCamera(Wired<v1::SensorFrame>(
      SensorFrame{.clouds = {{.mount = {.position = {1, 2, 3}, .roll = 0.1, .pitch = 0.2, .yaw = 0.3},
                              .columns = 2,
                              .points = {{1, 2, 3}, {4, 5, 6}}}},
                  .bumps = {{0.2, 0}},
                  .cliffs = {{0, 0.1}},
                  .emergency_stop = true,
                  .steering_angle = 0.4}));
  EXPECT_THAT(frame.clouds.at(0).mount, FieldsAre(Eigen::Vector3d(1, 2, 3), 0.1, 0.2, 0.3));
  EXPECT_EQ(frame.clouds.at(0).columns, 2);
  EXPECT_EQ(frame.clouds.at(0).points.at(1), Eigen::Vector3f(4, 5, 6));
  EXPECT_EQ(frame.bumps.at(0), Point2(0.2, 0));
  EXPECT_EQ(frame.cliffs.at(0), Point2(0, 0.1));
  EXPECT_TRUE(frame.emergency_stop);
  EXPECT_EQ(frame.steering_angle, 0.4);
}

TEST(FrameOnTheWire, TakesAHighDefinitionCloudWithTheProfilesMount) {
  v1::SensorFrame proto;
  proto.add_clouds()->mutable_xyz_m()->Resize(3 * 1280 * 720, 1);
  const SensorFrame frame = ReadWithOneCamera(proto);
  EXPECT_EQ(frame.clouds.at(0).points.size(), 1280 * 720);
  EXPECT_EQ(frame.clouds.at(0).mount.position.z(), 1.2);
}

TEST(FrameOnTheWire, SurvivesACloudThatCannotBeRight) {
  const std::vector<std::function<void(v1::DepthCloud&)>> faults = {
      [](auto& cloud) { cloud.mutable_xyz_m()->Resize(3 * (kMaxCloudPoints + 1), 1); },
      [](auto& cloud) { cloud.add_xyz_m(1); }, [](auto& cloud) { cloud.set_columns(3); },
      [](auto& cloud) { cloud.set_camera(4'000'000'000); },
      [](auto& cloud) { cloud.mutable_mount()->set_pitch(std::numeric_limits<double>::quiet_NaN()); }};
  for (const auto& spoil : faults) {
    auto proto = Wired<v1::SensorFrame>(SensorFrame{.time_s = 7, .clouds = {{.points = {{1, 2, 3}, {4, 5, 6}}}}});
    spoil(*proto.mutable_clouds(0));
    const SensorFrame frame = ReadWithOneCamera(proto);
    EXPECT_EQ(frame.time_s, 7);
    EXPECT_EQ(frame.clouds.at(0).camera, 0);
    EXPECT_TRUE(frame.clouds.at(0).points.empty());
  }
}

TEST(CommandOnTheWire, CarriesACarsFourWheels) {
  auto proto =
      Wired<v1::DriveCommand>(DriveCommand{.car = CarCommand{1, 0.3, {{{0.4, 0.9}, {0.2, 1.1}, {0, 0.8}, {0, 1.2}}}}});
  const CarCommand car = Must(FromProto(proto)).car.value();
  EXPECT_EQ(car.speed_mps, 1);
  EXPECT_EQ(car.steering_angle, 0.3);
  EXPECT_THAT(car.wheels[1], FieldsAre(0.2, 1.1));
  proto.mutable_car()->add_wheels();
  EXPECT_THAT(ErrorOf(FromProto(proto)), testing::HasSubstr("wheels has 5 entries"));
}

TEST(KeyframeOnTheWire, KeepsItsObstaclesAndLeavesOutThoseWithNoArea) {
  const Polygon triangle = {{1, 0}, {2, 0}, {1, 1}};
  Keyframe keyframe = SampleKeyframe(1);
  keyframe.obstacles = {.obstacles = {{triangle, 0.7}, {{{1, 1}}, 0}}, .clear = {triangle}};
  const ObstacleReport report = Must(DecodeKeyframe(Encode(keyframe))).obstacles;
  EXPECT_THAT(report.obstacles, testing::ElementsAre(FieldsAre(triangle, 0.7)));
  EXPECT_THAT(report.clear, testing::ElementsAre(triangle));
}

TEST(DirectiveOnTheWire, KeepsErrandsWallsAndOrders) {
  const Directive sent{.goal = Goal{.id = 1, .is_errand = true},
                       .follow_wall = WallTask{Side::kLeft, 0.3, 9},
                       .orders = {5, true, {"a.b=1"}, 3, 4}};
  auto proto = Wired<v1::Directive>(sent);
  const Directive back = Must(FromProto(proto));
  EXPECT_TRUE(back.goal->is_errand);
  EXPECT_EQ(back.follow_wall, sent.follow_wall);
  EXPECT_EQ(back.orders, sent.orders);
  proto.mutable_orders()->add_settings("a=\x1b[2J");
  EXPECT_THAT(ErrorOf(FromProto(proto)), testing::HasSubstr("settings must each be KEY=VALUE"));
}

TEST(MissionOnTheWire, KeepsItsDestinationsAndTypedFailures) {
  const Mission mission =
      Must(DecodeMission(Encode(Mission{.id = 1,
                                        .spec = {.task = Task::kGoto,
                                                 .destinations = {{"a", {1, 2}, 0.5, true, true}, {"", {3, 4}}},
                                                 .robots = {"a", "b"}},
                                        .unreached = {{.robot = "a", .failure = GoalFailure::kSensorSilent}}})));
  EXPECT_EQ(mission.spec.task, Task::kGoto);
  EXPECT_THAT(mission.spec.destinations,
              testing::ElementsAre(FieldsAre("a", Point2(1, 2), 0.5, true, true, ""),
                                   FieldsAre("", Point2(3, 4), std::nullopt, false, false, "")));
  EXPECT_THAT(mission.spec.robots, testing::ElementsAre("a", "b"));
  EXPECT_EQ(mission.unreached.at(0).failure, GoalFailure::kSensorSilent);
}

TEST(MissionOnTheWire, FollowsTheRightWallAtHalfAMetreUnlessTold) {
  v1::MissionSpec proto;
  proto.mutable_follow_wall();
  EXPECT_THAT(Must(FromProto(proto)).wall, FieldsAre(Side::kRight, 0.5, 0));
  proto.mutable_follow_wall()->set_distance_m(0);
  EXPECT_THAT(ErrorOf(FromProto(proto)), testing::HasSubstr("distance_m is 0"));
}

}  // namespace
}  // namespace covey
