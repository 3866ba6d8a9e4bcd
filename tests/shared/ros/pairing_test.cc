#include <gmock/gmock.h>

#include "shared/ros/limits.h"
#include "shared/ros/scan_pairer.h"
#include "tests/shared/bags/made/room_drive.h"
#include "tests/support/results.h"

namespace covey {
namespace {

using testing::HasSubstr;

MATCHER_P3(IsAt, x, y, yaw, "") {
  *result_listener << "which is " << arg.AsVector().transpose();
  return Distance(arg, Pose2(x, y, yaw)) < 1e-6 && AngleBetween(arg, Pose2(x, y, yaw)) < 1e-6;
}

TEST(TransformTree, FindsTheWayUpAndDownWhateverTheSlashes) {
  TransformTree tree;
  tree.Add(TransformMessage("/base_link", "mast", Lift({1, 0, kPi / 2})));
  tree.Add(TransformMessage("/mast", "/laser", Lift({2, 0, 0})));
  tree.Add(TransformMessage("base_link", "camera", Lift({0, -1, 0})));
  EXPECT_THAT(Flatten(tree.Find("base_link", "laser").value()), IsAt(1, 2, kPi / 2));
  EXPECT_THAT(Flatten(tree.Find("laser", "base_link").value()), IsAt(-2, 1, -kPi / 2));
  EXPECT_THAT(Flatten(tree.Find("camera", "laser").value()), IsAt(1, 3, kPi / 2));
  EXPECT_FALSE(tree.Find("base_link", "sonar"));
}

TEST(TransformTree, KnowsTheBodyAsTheChildOfOdometry) {
  TransformTree tree;
  tree.Add(TransformMessage("a/odom", "a/base_footprint", Lift({})));
  tree.Add(TransformMessage("a/odom", "dock", Lift({})));
  tree.Add(TransformMessage("a/base_footprint", "a/laser", Lift({})));
  EXPECT_EQ(tree.BodyAbove("a/laser"), "a/base_footprint");
  EXPECT_TRUE(tree.Find("dock", "a/laser"));
  EXPECT_FALSE(tree.Find("dock", "a/laser", /*through_odometry=*/false));
}

TEST(TransformTree, SurvivesCyclesNonsenseAndTooManyFrames) {
  TransformTree tree;
  tree.Add(TransformMessage("a", "b", Lift({})));
  tree.Add(TransformMessage("b", "a", Lift({})));
  tree.Add({{{{{}, "a"}, "c", {{NAN, 0, 0}}}, {{{}, "a"}, "d", {{}, {0, 0, 0, 0}}}}});
  EXPECT_FALSE(tree.Find("a", "c") || tree.Find("a", "d") || tree.BodyAbove("a"));
  for (size_t i = 0; i < kMaxRosFrames; ++i) tree.Add(TransformMessage("base", std::to_string(i), Lift({})));
  EXPECT_TRUE(tree.Find("base", std::to_string(kMaxRosFrames - 3)));
  EXPECT_FALSE(tree.Find("base", std::to_string(kMaxRosFrames - 2)));
}

class Pairing : public testing::Test {
 protected:
  Pairing() { Mount("laser", Lift({0.2, 0, 0})); }

  void Mount(const std::string& frame, const Eigen::Isometry3d& pose) {
    pairer_.Add(TransformMessage("base_link", frame, pose), 0);
  }
  void Odometry(double stamp_s, double arrived_s, const Pose2& pose) {
    ASSERT_EQ(ErrorOf(pairer_.Add(OdometryMessage(stamp_s, pose), arrived_s)), "OK");
  }
  absl::StatusOr<SensorFrame> Pair(double stamp_s, double arrived_s, const std::string& frame = "laser") {
    pairer_.Add(ScanMessage(stamp_s, frame), arrived_s);
    return pairer_.Pop();
  }

  ScanPairer pairer_{{}};
};

TEST_F(Pairing, WaitsForLateOdometryAndInterpolatesAcrossHalfATurn) {
  Odometry(10, 0, {1, 0, Radians(170)});
  pairer_.Add(ScanMessage(10.15), 0.15);
  EXPECT_TRUE(pairer_.AwaitsOdometry());
  EXPECT_EQ(pairer_.oldest_arrived_s(), 0.15);
  Odometry(10.2, 0.6, {1, 0, Radians(-170)});
  EXPECT_FALSE(pairer_.AwaitsOdometry());
  const SensorFrame frame = Must(pairer_.Pop());
  EXPECT_DOUBLE_EQ(frame.stamp_s, 10.15);
  EXPECT_THAT(frame.odom_from_body, IsAt(1, 0, Radians(-175)));
  EXPECT_FALSE(pairer_.oldest_arrived_s());
}

TEST_F(Pairing, GuessesAQuarterOfASecondAheadByThePosesAndNoFurther) {
  Odometry(10, 0, {0, 0, kPi / 2});
  Odometry(10.1, 0.1, {0, 0.1, kPi / 2});
  const SensorFrame frame = Must(Pair(10.3, 0.3));
  EXPECT_THAT(frame.odom_from_body, IsAt(0, 0.3, kPi / 2));
  EXPECT_NEAR(frame.velocity.vx, 1, 1e-6);
  EXPECT_THAT(ErrorOf(Pair(10.4, 0.4)), HasSubstr("no odometry"));
}

TEST_F(Pairing, PutsOdometryThatCameOutOfOrderInItsPlace) {
  Odometry(10, 0, {0, 0, 0});
  Odometry(10.2, 0.2, {0, 0, 0});
  Odometry(10.1, 0.2, {1, 0, 0});
  EXPECT_THAT(Must(Pair(10.05, 0.2)).odom_from_body, IsAt(0.5, 0, 0));
}

TEST_F(Pairing, GoesByArrivalWhenTheClocksDiffer) {
  for (const double skew_s : {3600.0, -3600.0}) {
    pairer_ = ScanPairer({.assume_mounts = true});
    Odometry(5000 + skew_s, 0, {0, 0, 0});
    pairer_.Add(ScanMessage(5000.05), 0.05);
    EXPECT_TRUE(pairer_.AwaitsOdometry());
    Odometry(5000.1 + skew_s, 0.1, {0.1, 0, 0});
    EXPECT_NEAR(pairer_.skew_s(), skew_s, 1e-6);
    EXPECT_THAT(Must(pairer_.Pop()).odom_from_body, IsAt(0.05, 0, 0));
  }
}

TEST_F(Pairing, TakesDelayForNoSkew) {
  for (int i = 0; i <= 8; ++i) Odometry(10 + 0.1 * i, 0.1 * i, {0.1 * i, 0, 0});
  EXPECT_THAT(Must(Pair(10.1, 0.8)).odom_from_body, IsAt(0.1, 0, 0));
  EXPECT_EQ(pairer_.skew_s(), 0);
}

TEST_F(Pairing, UsesNoOldOdometryOnceTheClockIsSetBack) {
  for (int i = 0; i <= 10; ++i) Odometry(10 + i, i, {1.0 * i, 0, 0});
  EXPECT_THAT(Must(Pair(20, 10)).odom_from_body, IsAt(10, 0, 0));
  pairer_.Add(ScanMessage(15), 10.1);
  EXPECT_TRUE(pairer_.AwaitsOdometry());
  Odometry(15, 10.1, {10.1, 0, 0});
  EXPECT_THAT(Must(pairer_.Pop()).odom_from_body, IsAt(10.1, 0, 0));
}

TEST_F(Pairing, GivesScansWithNoStampsTheOdometryOfTheirArrival) {
  for (const double pace : {1.0, 0.0}) {  // Odometry may have none either.
    pairer_ = ScanPairer({.assume_mounts = true});
    for (int i = 0; i < 30; ++i) {
      Odometry(pace * (1000 + 0.1 * i), 0.1 * i, {0.1 * i, 0, 0});
      EXPECT_THAT(Must(Pair(0, 0.1 * i)).odom_from_body, IsAt(0.1 * i, 0, 0)) << pace;
    }
  }
}

TEST_F(Pairing, TakesOdometryFromTheTransforms) {
  pairer_ = ScanPairer({.odometry_in_transforms = true});
  Mount("laser", Lift({0.2, 0, 0}));
  const auto move = [&](double stamp_s, double x) {
    pairer_.Add(TransformMessage("/odom", "/base_link", Lift({x, 0, 0}), stamp_s), stamp_s);
    pairer_.Add(TransformMessage("map", "odom", Lift({50, 0, 0}), stamp_s), stamp_s);
  };
  move(9.9, 0);
  pairer_.Add(ScanMessage(10), 10);
  move(10, 1);
  EXPECT_THAT(Must(pairer_.Pop()).odom_from_body, IsAt(1, 0, 0));
  move(10.2, 2);
  EXPECT_THAT(Must(Pair(10.1, 10.2)).odom_from_body, IsAt(1.5, 0, 0));
  EXPECT_EQ(pairer_.odometry_frame(), "odom");
}

TEST_F(Pairing, PutsBeamsWhereTheTransformDoesHoweverTheLidarIsTurned) {
  Odometry(10, 0, {});
  Mount("/turned", Lift({0.2, 0, kPi / 2}));
  Mount("rolled", Lift({0.2, 0, 0}) * Eigen::AngleAxisd(kPi, Eigen::Vector3d::UnitX()));
  Mount("pitched", Lift({0.2, 0, 0}) * Eigen::AngleAxisd(kPi, Eigen::Vector3d::UnitY()));
  // Beams 2 and 3 end 2 m along the lidar's x and y axes.
  const auto expect_ends = [&](const std::string& frame, const Point2& along_x, const Point2& along_y) {
    const Scan scan = Must(Pair(10, 0, frame)).scans.at(0);
    EXPECT_LT((scan.PointInBody(2) - along_x).norm() + (scan.PointInBody(3) - along_y).norm(), 1e-5) << frame;
  };
  expect_ends("/laser", {2.2, 0}, {0.2, 2});
  expect_ends("turned", {0.2, 2}, {-1.8, 0});
  expect_ends("rolled", {2.2, 0}, {0.2, -2});
  expect_ends("pitched", {-1.8, 0}, {0.2, 2});
}

TEST_F(Pairing, MakesOneFrameOfTwoLidarsOnlyIfTheyShareAStamp) {
  Mount("rear", Lift({-0.2, 0, kPi}));
  Odometry(10, 0, {});
  pairer_.Add(ScanMessage(10, "rear"), 0);
  pairer_.Add(ScanMessage(10, "laser"), 0);
  const SensorFrame both = Must(Pair(10.1, 0.1, "rear"));
  ASSERT_EQ(both.scans.size(), 2);
  EXPECT_THAT(both.scans[0].body_from_sensor, IsAt(0.2, 0, 0));
  EXPECT_THAT(both.scans[1].body_from_sensor, IsAt(-0.2, 0, kPi));
  EXPECT_EQ(Must(pairer_.Pop()).scans.size(), 1);
}

TEST_F(Pairing, RefusesOrAssumesAMissingMountAsItIsTold) {
  Odometry(10, 0, {});
  EXPECT_THAT(ErrorOf(Pair(10, 0, "loose")), HasSubstr("no transform leads from base_link to loose"));
  pairer_ = ScanPairer({.assume_mounts = true});
  Odometry(10, 0, {});
  EXPECT_THAT(Must(Pair(10, 0, "loose")).scans.at(0).body_from_sensor, IsAt(0, 0, 0));
  EXPECT_THAT(pairer_.assumed_mounts(), testing::ElementsAre("loose"));
}

TEST_F(Pairing, MeasuresHeightsFromTheFootprint) {
  Odometry(10, 0, {});
  pairer_.Add(TransformMessage("base_footprint", "base_link", Eigen::Isometry3d(Eigen::Translation3d(0, 0, 0.1))), 0);
  Mount("camera", Eigen::Isometry3d(Eigen::Translation3d(0, 0, 0.4)));
  EXPECT_DOUBLE_EQ(Must(pairer_.MountOf("camera")).translation().z(), 0.5);
}

TEST_F(Pairing, RefusesOdometryThatIsNoPoseOrThatLeadsBeyondTheLimit) {
  EXPECT_THAT(ErrorOf(pairer_.Add(OdometryMessage(10, {NAN, 0, 0}), 0)), HasSubstr("not finite"));
  RosOdometry far = OdometryMessage(10, {1e8, 0, 0});
  far.twist.twist.linear.x = 1;
  EXPECT_EQ(ErrorOf(pairer_.Add(far, 0)), "OK");
  EXPECT_THAT(ErrorOf(Pair(10.1, 0.1)), HasSubstr("no odometry"));
}

}  // namespace
}  // namespace covey
