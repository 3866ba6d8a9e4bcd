#include <gtest/gtest.h>

#include <random>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/geometry/uncertain_pose.h"

namespace covey {
namespace {

double Difference(const Pose2& a, const Pose2& b) { return Distance(a, b) + AngleBetween(a, b); }

Pose2 RandomPose(std::mt19937& random) {
  std::uniform_real_distribution<double> value(-10, 10);
  return Pose2{value(random), value(random), value(random)};
}

TEST(Pose2, ComposesInTheFirstPosesFrame) {
  const Pose2 map_from_submap(1, 2, kPi / 2);
  EXPECT_LT(Difference(map_from_submap * Pose2(3, 1, kPi), Pose2(0, 5, -kPi / 2)), 1e-12);
  EXPECT_LT((map_from_submap * Point2(3, 1) - Point2(0, 5)).norm(), 1e-12);
}

TEST(Pose2, IsAGroup) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Pose2 a = RandomPose(random);
    const Pose2 b = RandomPose(random);
    const Pose2 c = RandomPose(random);
    EXPECT_LT(Difference((a * b) * c, a * (b * c)), 1e-12);
    EXPECT_LT(Difference(a * a.Inverse(), Pose2()), 1e-12);
    EXPECT_LE(std::abs((a * b).yaw()), kPi);
  }
}

TEST(Pose2, IntegratesAQuarterCircleAndAStraightLine) {
  EXPECT_LT(Difference(Integrate({.vx = 1, .wz = 0.5}, kPi), Pose2(2, 2, kPi / 2)), 1e-12);
  EXPECT_LT(Difference(Integrate({.vy = 1, .wz = 0.5}, kPi), Pose2(-2, 2, kPi / 2)), 1e-12);
  EXPECT_LT(Difference(Integrate({.vx = 1, .wz = 1e-14}, 3), Pose2(3, 0, 0)), 1e-12);
}

TEST(Pose2, InterpolatesTheShortWayRound) {
  const Pose2 between = Interpolate(Pose2(0, 0, Radians(170)), Pose2(4, 8, Radians(-150)), 0.25);
  EXPECT_LT(Difference(between, Pose2(1, 2, kPi)), 1e-12);
}

TEST(Polygon, MeasuresDistanceInAndAroundAnLShapeWoundEitherWay) {
  Polygon ell = {{0, 0}, {4, 0}, {4, 1}, {1, 1}, {1, 4}, {0, 4}};
  for (int winding = 0; winding < 2; ++winding) {
    EXPECT_DOUBLE_EQ(SignedDistance(ell, {3, 0.25}), -0.25);
    EXPECT_DOUBLE_EQ(SignedDistance(ell, {3, 2}), 1);
    EXPECT_DOUBLE_EQ(SignedDistance(ell, {-3, -4}), 5);
    EXPECT_TRUE(Contains(ell, {0.5, 1}));  // Level with two corners.
    EXPECT_FALSE(Contains(ell, {-1, 1}));
    std::ranges::reverse(ell);
  }
}

TEST(Footprint, HasTheRadiiOfItsShape) {
  EXPECT_DOUBLE_EQ(Footprint::Rectangle(0.8, 0.6).InnerRadius(), 0.3);
  EXPECT_DOUBLE_EQ(Footprint::Rectangle(0.8, 0.6).OuterRadius(), 0.5);
  EXPECT_DOUBLE_EQ(Footprint::Disc(2).DistanceTo({3, 4}), 3);
}

TEST(UncertainPose, AdjointCarriesASmallMotionToTheOtherFrame) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 50; ++trial) {
    const Pose2 a_from_b = RandomPose(random);
    const Eigen::Vector3d in_b = RandomPose(random).AsVector() * 1e-7;
    const Pose2 in_a = a_from_b * Pose2(in_b.x(), in_b.y(), in_b.z()) * a_from_b.Inverse();
    EXPECT_LT((Adjoint(a_from_b) * in_b - in_a.AsVector()).norm(), 1e-10);
  }
}

TEST(UncertainPose, DoubtOfHeadingBecomesDoubtOfPositionFurtherOn) {
  const UncertainPose turned{.mean = Pose2(), .covariance = Covariance(0, 0.01)};
  const UncertainPose ahead = turned * UncertainPose{.mean = Pose2(20, 0, 0)};
  EXPECT_NEAR(ahead.SigmaM(), 0.2, 1e-9);
  EXPECT_NEAR(ahead.covariance(0, 0), 0, 1e-12);
  EXPECT_NEAR(ahead.SigmaRad(), 0.01, 1e-12);
}

TEST(UncertainPose, CountsStandardDeviations) {
  const UncertainPose pose{.mean = Pose2(1, 1, kPi / 2), .covariance = Covariance(0.1, 0.05)};
  EXPECT_NEAR(pose.ChiSquared(Pose2(1, 1.3, kPi / 2 + 0.1)), 9 + 4, 1e-6);
  EXPECT_LT((pose.Inverse().Inverse().covariance - pose.covariance).norm(), 1e-12);
}

}  // namespace
}  // namespace covey
