#include <gtest/gtest.h>

#include <random>

#include "shared/geometry/uncertain_pose.h"
#include "shared/matching/align.h"
#include "shared/matching/free_space.h"
#include "shared/matching/headings.h"
#include "shared/matching/peak_search.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

SurfacePoints Look(const WallPlan& plan, const Pose2& world_from_body) {
  return ExtractSurfacePoints(std::array{Pack(CastScan(plan, world_from_body), {})});
}

SurfaceMap MapFrom(const WallPlan& plan, const Pose2& world_from_body) {
  SurfaceMap map;
  map.Insert(Look(plan, world_from_body), world_from_body);
  return map;
}

PosePrior Near(const Pose2& pose) { return {pose, Invert(Covariance(0.3, 0.1))}; }

TEST(Align, FindsThePoseToMillimetres) {
  const SurfaceMap map = MapFrom(RingOfRooms(), {4.5, 4.5, 0});
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int trial = 0; trial < 30; ++trial) {
    const Pose2 truth{4.5 + 0.3 * any(random), 4.5 + 0.3 * any(random), 3 * any(random)};
    const Pose2 start = truth * Pose2{0.1 * any(random), 0.1 * any(random), 0.03 * any(random)};
    const Pose2 found = Align(Look(RingOfRooms(), truth), map, start, Near(start)).map_from_points;
    EXPECT_LT(Distance(found, truth), 0.006);
    EXPECT_LT(AngleBetween(found, truth), Radians(0.1));
  }
}

TEST(Align, LeavesTheAxisOfABareCorridorToThePrior) {
  const WallPlan corridor = {Rectangle(-50, -1, 50, 1)};
  const Pose2 start(0.4, 0.1, 0.02);
  const Alignment match = Align(Look(corridor, {0.3, 0, 0}), MapFrom(corridor, {}), start, Near(start));
  EXPECT_NEAR(match.map_from_points.x(), 0.4, 0.003);
  EXPECT_NEAR(match.map_from_points.y(), 0, 0.003);
  EXPECT_NEAR(std::abs(WeakAxisOf(match.information).direction.x()), 1, 1e-3);
  EXPECT_NEAR(WeakAxisOf(match.information).information, 0, 1);
}

TEST(SurfacePoints, StandStillThoughTheRobotMovedDuringTheSweep) {
  Scan lidar = RoundLidar();
  lidar.time_increment_s = 0.1 / 360;
  const Twist2 velocity{.vx = 1, .wz = 1.5};
  const Scan scan = CastScan({Rectangle(-3, -3, 3, 3)}, {}, lidar, velocity);
  const SurfacePoints points = ExtractSurfacePoints(std::array{Pack(scan, velocity)});
  ASSERT_GT(points.size(), 200);
  for (const SurfacePoint& point : points) EXPECT_NEAR(point.position.cwiseAbs().maxCoeff(), 3, 0.015);
}

TEST(SurfaceMap, KeepsTheTwoFacesOfAThinWallApart) {
  const WallPlan wall = {Rectangle(0, -2, 0.03, 2)};
  const SurfacePoint east_face{{0.03F, 0}, {1, 0}, true};
  EXPECT_EQ(MapFrom(wall, {-1, 0, 0}).FindNearest({&east_face, 1})[0], SurfaceMap::kNone);
  EXPECT_NE(MapFrom(wall, {1, 0, 0}).FindNearest({&east_face, 1})[0], SurfaceMap::kNone);
}

TEST(FindPeaks, FindsAPoseMetresAndDegreesAway) {
  const Pose2 truth(5, 4.2, 0.5);
  const std::vector<Peak> found = FindPeaks(Look(RingOfRooms(), truth), MapFrom(RingOfRooms(), {4.5, 4.5, 0}).points(),
                                            {{9, 1}, {6, 6}, YawsAround(0, 1)});
  ASSERT_EQ(found.size(), 1);
  EXPECT_LT(Distance(found[0].reference_from_points, truth), 0.2);
  EXPECT_LT(AngleBetween(found[0].reference_from_points, truth), Radians(2));
}

TEST(FindPeaks, FindsAllFourWaysThatASquareRoomFits) {
  const WallPlan room = {Rectangle(-3, -3, 3, 3)};
  const SurfacePoints points = Look(room, {1, 0.5, 0.3});
  const SurfacePoints reference = Look(room, {});
  const std::vector<Peak> found =
      FindPeaks(points, reference, {{0, 0}, {3, 3}, Headings(points).LikelyYawsIn(Headings(reference))});
  ASSERT_EQ(found.size(), 4);
  for (const Peak& peak : found) {
    EXPECT_NEAR(std::remainder(peak.reference_from_points.yaw() - 0.3, kPi / 2), 0, Radians(2));
  }
}

TEST(FreeSpace, HoldsOnlyWhatBeamsWentThrough) {
  const PackedScan scan = Pack(CastScan({Rectangle(-3, -3, 3, 3)}, {}), {});
  FreeSpace space;
  space.Add(scan, {10, 0, 1});
  const auto at = [](float x) { return Pose2(10, 0, 1) * SurfacePoint{{x, 0}, {-1, 0}, true}; };
  EXPECT_TRUE(space.Holds(at(2)));
  EXPECT_FALSE(space.Holds(at(3)));
  EXPECT_FALSE(space.Holds(at(4)));
}

TEST(FreeSpace, HoldsNoWallThoughTheRobotTurnedDuringTheSweep) {
  Scan lidar = RoundLidar();
  lidar.time_increment_s = 0.1 / 360;
  const Twist2 velocity{.vx = 1, .wz = 1.5};
  const WallPlan room = {Rectangle(-5, -3, 5, 3)};
  const PackedScan scan = Pack(CastScan(room, {}, lidar, velocity), velocity);
  FreeSpace space;
  space.Add(scan, {});
  for (const SurfacePoint& wall : Look(room, {})) EXPECT_FALSE(space.Holds(wall)) << wall.position.transpose();
  EXPECT_TRUE(space.Holds({{0, 2}, {0, -1}, true}));
}

}  // namespace
}  // namespace covey
