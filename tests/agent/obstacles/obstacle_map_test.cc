#include "agent/obstacles/obstacle_map.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <random>

#include "agent/obstacles/islands.h"
#include "agent/obstacles/lookout.h"
#include "shared/config/profile_file.h"
#include "sim/depth_camera.h"
#include "tests/support/ascii_grid.h"
#include "tests/support/results.h"

namespace covey {
namespace {

Shape Slab(double x, double y, double length_m, double width_m, double z_min_m, double z_max_m) {
  return {Pose2(x, y, 0), Footprint::Rectangle(length_m, width_m), z_min_m, z_max_m};
}
Shape LowBox(double x, double y) { return Slab(x, y, 0.3, 0.3, 0, 0.1); }
Shape TableTop(double x, double y) { return Slab(x, y, 0.8, 1.6, 0.7, 0.75); }
Shape Pit(double x, double y, double side_m) { return Slab(x, y, side_m, side_m, -Shape::kForever, 0); }

// A camera on a floor too wide to see across, and the map that it feeds. The local frame is the world's.
struct Rig {
  explicit Rig(std::vector<Shape> things = {}, RobotProfile robot = Must(LoadRobotProfile("mpo700")))
      : shapes(std::move(things)), profile(std::move(robot)), true_camera(profile.cameras.front()), map({}, profile) {}

  DepthCloud Picture(const Pose2& pose) {
    const Scenery scenery({.floor = OccupancyGrid({{-20, -20}, 1, 40, 40}, Occupancy::kFree), .shapes = shapes});
    const DepthCamera camera(0, true_camera, noise, random);
    DepthCloud cloud = camera.Capture(pose, scenery.walls(), scenery.Prisms(), random);
    cloud.mount = profile.cameras.front().mount;
    return cloud;
  }

  void Look(int pictures, const Pose2& pose = {}, std::span<const NearbyRobot> robots = {}) {
    for (int picture = 0; picture < pictures; ++picture) {
      time_s += 0.2;
      map.Update({.time_s = time_s, .clouds = {Picture(pose)}}, pose, robots);
    }
  }

  std::vector<Shape> shapes;
  RobotProfile profile;
  CameraProfile true_camera;
  CameraNoiseOptions noise{.mount_error_rad = 0};
  ObstacleMap map;
  std::mt19937_64 random{1};
  double time_s = 0;
};

// Negative inside one.
double DistanceToAny(std::span<const Obstacle> obstacles, const Point2& point) {
  double least_m = std::numeric_limits<double>::infinity();
  for (const Obstacle& obstacle : obstacles) least_m = std::min(least_m, SignedDistance(obstacle.outline, point));
  return least_m;
}

// Covers all of `shape`, give or take a pixel, and reaches no further than `slack_m` from it.
void ExpectOutlined(const Shape& shape, std::span<const Obstacle> obstacles, double slack_m) {
  const Polygon truth = Transform(shape.world_from_shape, shape.outline.corners);
  for (const Point2& corner : truth) EXPECT_LT(DistanceToAny(obstacles, corner), 0.04) << corner.transpose();
  for (const Obstacle& obstacle : obstacles) {
    for (const Point2& corner : obstacle.outline)
      EXPECT_LT(SignedDistance(truth, corner), slack_m) << corner.transpose();
  }
}

std::vector<Island> IslandsOf(const std::vector<std::string>& rows) {
  const OccupancyGrid grid = GridFromAscii(rows, 1, 10);
  Grid<uint8_t> marks(grid.layout());
  std::ranges::transform(grid.cells(), marks.cells().begin(),
                         [](Occupancy cell) { return cell == Occupancy::kOccupied; });
  return FindIslands(marks);
}

TEST(DepthCamera, MeasuresTheFloorAndAWallWhereGeometryPutsThem) {
  Rig rig({Slab(3.7, 0, 1, 20, 0, 3)});
  rig.noise = {0, 0, 0};
  const DepthCloud cloud = rig.Picture({});
  // Rows 119 and 0 look 28.8 degrees below and above an axis that dips by 20, from 1.2 m up and 3 m from the wall.
  EXPECT_NEAR(cloud.points[119 * 160 + 80].norm(), 1.2 / std::sin(Radians(48.8)), 0.005);
  EXPECT_NEAR(cloud.points[80].norm(), 3 / std::cos(Radians(8.8)), 0.005);
}

TEST(DepthCamera, HasNoiseThatGrowsWithTheSquareOfTheDepthAndDropsPixels) {
  for (const double depth_m : {1.0, 4.0}) {
    Rig rig({Slab(depth_m + 0.5, 0, 1, 20, 0, 10)});
    rig.true_camera.mount = {.position = {0, 0, 5}};
    double squares = 0;
    double measured = 0;
    for (const Eigen::Vector3f& point : rig.Picture({}).points) {
      if (!point.allFinite()) continue;
      squares += std::pow(point.z() - depth_m, 2);
      ++measured;
    }
    EXPECT_NEAR(std::sqrt(squares / measured) / (depth_m * depth_m), 0.0025, 0.0001);
    EXPECT_NEAR(measured / (160 * 120), 0.98, 0.005);
  }
}

TEST(Islands, FollowTheBayOfAnL) {
  const std::vector<Island> islands = IslandsOf({"#..", "#..", "###"});
  ASSERT_EQ(islands.size(), 1);
  EXPECT_EQ(islands[0].outline.size(), 6);
  EXPECT_NEAR(SignedDistance(islands[0].outline, {2, 2}), 1, 1e-9);
}

TEST(Islands, LeaveTheInsideOfARingFree) {
  const std::vector<Island> islands = IslandsOf({"####", "#..#", "####"});
  const auto is_covered = [&](const Point2& point) {
    return std::ranges::any_of(islands, [&](const Island& island) { return Contains(island.outline, point); });
  };
  EXPECT_FALSE(is_covered({1.5, 1.5}) || is_covered({2.5, 1.5}));
  EXPECT_TRUE(is_covered({0.5, 1.5}) && is_covered({3.5, 1.5}) && is_covered({1.55, 0.5}) && is_covered({2.55, 2.5}));
}

TEST(Islands, CoverEveryMarkedCellOfAnyPattern) {
  std::mt19937 random(1);
  for (int percent = 10; percent < 90; percent += 5) {
    Grid<uint8_t> marks({.width = 40, .height = 40});
    for (uint8_t& mark : marks.cells()) mark = static_cast<int>(random() % 100) < percent ? 1 : 0;
    ptrdiff_t cells = 0;
    for (const Island& island : FindIslands(marks)) {
      cells += std::ssize(island.cells);
      for (const Cell cell : island.cells)
        ASSERT_LT(SignedDistance(island.outline, marks.layout().CentreOf(cell)), 0.005);
    }
    EXPECT_EQ(cells, std::ranges::count(marks.cells(), 1));
  }
}

TEST(ObstacleMap, FindsNothingOnBareFloorWithAMountThatIsTwoDegreesOut) {
  for (const double error : {Radians(-2), 0.0, Radians(2)}) {
    Rig rig;
    rig.true_camera.mount.pitch += error;
    rig.true_camera.mount.roll += error;
    rig.Look(10);
    EXPECT_TRUE(rig.map.obstacles().empty());
    EXPECT_TRUE(rig.map.HasSeenFloor({4, 1}));
    EXPECT_FALSE(rig.map.HasSeenFloor({0.9, 0}));
    EXPECT_FALSE(rig.map.HasSeenFloor({1, 2}));
  }
}

TEST(ObstacleMap, OutlinesATableTopAndABoxThatALidarMisses) {
  for (const Shape& shape : {TableTop(1.8, 0.2), LowBox(2, -0.5), Slab(2.5, 0, 0.1, 0.1, 0, 0.1)}) {
    Rig rig({shape});
    rig.Look(3);
    ExpectOutlined(shape, rig.map.obstacles(), 0.12);
    ASSERT_EQ(rig.map.obstacles().size(), 1);
    EXPECT_NEAR(rig.map.obstacles()[0].headroom_m, shape.z_min_m, 0.06);
  }
}

TEST(ObstacleMap, TakesAStairwellForAnObstacleRightToItsFarRim) {
  Rig rig({Pit(2.2, 0, 1.2)});
  rig.Look(1);
  ExpectOutlined(rig.shapes[0], rig.map.obstacles(), 0.15);
}

TEST(ObstacleMap, FindsTheEdgeOfADropFromWhichNothingComesBack) {
  Rig rig({Pit(12, 0, 20)});
  rig.Look(3);
  EXPECT_NEAR(DistanceToAny(rig.map.obstacles(), {1.5, 0}), 0.5, 0.11);
}

TEST(ObstacleMap, ClearsWhatIsTakenAwayThoughNothingIsBehindItWithinRange) {
  // Rays through the sign go level or up, and meet nothing. Those through the box end on the floor just behind it.
  Rig rig({Slab(2, 0.5, 0.1, 0.4, 1.15, 1.35), LowBox(2, -0.5)});
  rig.Look(10);
  ASSERT_EQ(rig.map.obstacles().size(), 2);
  rig.shapes.clear();
  rig.Look(12);
  EXPECT_TRUE(rig.map.obstacles().empty());
}

TEST(ObstacleMap, DoesNotTakeAScreenTooNearToMeasureForEmptySpace) {
  RobotProfile slim = Must(LoadRobotProfile("mpo700"));
  slim.footprint = Footprint::Disc(0.2);
  Rig rig({Slab(2, 0, 0.1, 0.4, 1.15, 1.35), Slab(0.66, 0, 0.02, 0.4, 1.17, 1.4)}, slim);
  rig.Look(5, Pose2(0, 1, 0));
  rig.Look(5);
  rig.Look(15, Pose2(0.3, 0, 0));
  EXPECT_LT(DistanceToAny(rig.map.obstacles(), {1.96, 0}), 0.03);
}

TEST(ObstacleMap, RemembersABoxThatHasSlippedUnderTheView) {
  Rig rig({LowBox(3, 0)});
  for (int step = 0; step <= 11; ++step) rig.Look(1, Pose2(0.2 * step, 0, 0));
  rig.Look(20, Pose2(2.2, 0, 0));
  ExpectOutlined(rig.shapes[0], rig.map.obstacles(), 0.15);
}

TEST(ObstacleMap, WorksFarBeyondTheReachOfAnOctreesKeysAndForgetsWhatItLeaves) {
  Rig rig({LowBox(2, 0)});
  rig.Look(1);
  rig.map.Update({.clouds = {rig.Picture({})}}, Pose2(1636.4, -9000, 0), {});
  ExpectOutlined(LowBox(1638.4, -9000), rig.map.obstacles(), 0.12);
}

TEST(ObstacleMap, LeavesOutTheRobotsOwnLoadAndOtherRobots) {
  RobotProfile laden = Must(LoadRobotProfile("mpo700"));
  laden.mask = {{{0.6, -0.1, 0.8}, {0.9, 0.1, 0.9}}};
  Rig rig({Slab(0.75, 0, 0.3, 0.2, 0.8, 0.9), Slab(2.5, 1.5, 0.5, 0.5, 0, 1.4)}, laden);
  rig.Look(3, {}, {{{.position = {2.5, 1.5}, .radius_m = 0.36, .doubt_m = 0.15}}});
  EXPECT_TRUE(rig.map.obstacles().empty());
}

TEST(ObstacleMap, DropsAndCountsCloudsThatAreEmptyAllNanOrOversized) {
  Rig rig({LowBox(2, 0)});
  EXPECT_LT(*rig.map.heard_s(), -1e9);
  rig.Look(1);
  const Eigen::Vector3f nan = Eigen::Vector3f::Constant(std::numeric_limits<float>::quiet_NaN());
  rig.map.Update({.time_s = 9,
                  .clouds = {{},
                             {.points = std::vector(100, nan)},
                             {.points = std::vector(2'000'000, Eigen::Vector3f(0, 0, 1))},
                             {.camera = 1, .points = {{0, 0, 1}}}}},
                 {}, {});
  EXPECT_EQ(rig.map.clouds_dropped(), 4);
  EXPECT_EQ(rig.map.heard_s(), 0.2);
  ExpectOutlined(rig.shapes[0], rig.map.obstacles(), 0.12);
}

TEST(ObstacleMap, CountsTheFloorUnderWhatIsClearedAsUnseen) {
  Rig rig({TableTop(2, 0), Pit(2.2, -1.4, 0.6)});
  rig.Look(3, Pose2(-0.5, 0, 0));
  ASSERT_TRUE(rig.map.HasSeenFloor({1.8, 0}));
  rig.map.ClearBeyond({0, 0}, 3);
  EXPECT_LT(DistanceToAny(rig.map.obstacles(), {1.7, 0}), 0.03);
  rig.map.Clear();
  EXPECT_GT(DistanceToAny(rig.map.obstacles(), {1.7, 0}), 0.8);
  EXPECT_FALSE(rig.map.HasSeenFloor({1.62, 0}));
  EXPECT_LT(DistanceToAny(rig.map.obstacles(), {2.2, -1.4}), 0);
}

double DistanceToNearest(std::span<const Point2> points, const Point2& place) {
  double least_m = std::numeric_limits<double>::infinity();
  for (const Point2& point : points) least_m = std::min(least_m, (point - place).norm());
  return least_m;
}

TEST(ObstacleMap, DistrustsTheFloorUnderWhatIsClearedEvenAtItsStart) {
  Rig rig({TableTop(1.3, 0)});
  rig.Look(3);
  rig.map.Clear();
  rig.map.Update({}, {}, {});
  EXPECT_LT(DistanceToNearest(rig.map.unseen_edge(), {0.9, 0}), 0.15);
}

TEST(ObstacleMap, KeepsWhatIsTooNearToSeeWhenItsVoxelsChange) {
  Rig rig({LowBox(2, 0)});
  rig.Look(3);
  const Pose2 near(1.2, 0, 0);
  rig.Look(1, near);
  rig.map.Configure({.voxel_m = 0.1});
  rig.Look(3, near);
  EXPECT_LT(DistanceToNearest(rig.map.points(), {1.85, 0}), 0.1);
}

TEST(ObstacleMap, FindsAStairwellHoweverNoisyItsCameraIsSaidToBe) {
  Rig rig({Pit(2, 0, 0.8)});
  rig.map.Configure({.depth_noise_m = 0.02});
  rig.Look(4);
  EXPECT_LT(DistanceToAny(rig.map.obstacles(), {1.7, 0}), 0);
}

TEST(ObstacleMap, HoldsNothingOnceDepthIsSwitchedOff) {
  Rig rig({LowBox(2, 0)});
  rig.Look(1);
  rig.map.Configure({.use_depth = false});
  rig.Look(1);
  EXPECT_TRUE(rig.map.points().empty());
  EXPECT_FALSE(rig.map.heard_s());
}

TEST(Reports, TellOfATableOnceInTheBodyFrameAndAgainWhenItHasGone) {
  Rig rig({TableTop(1.8, 0)});
  rig.Look(6);
  ASSERT_TRUE(rig.map.HasNews());
  const ObstacleReport report = rig.map.TakeReport(Pose2(1, 0, 0));
  ExpectOutlined(TableTop(0.8, 0), report.obstacles, 0.12);
  EXPECT_NEAR(report.obstacles.at(0).headroom_m, 0.7, 0.06);
  EXPECT_LE(report.obstacles[0].outline.size(), 24);
  rig.Look(6);
  EXPECT_FALSE(rig.map.HasNews());

  rig.shapes.clear();
  rig.Look(15);
  const ObstacleReport later = rig.map.TakeReport({});
  EXPECT_TRUE(later.obstacles.empty());
  ASSERT_EQ(later.clear.size(), 1);
  for (const Point2& corner : report.obstacles[0].outline) EXPECT_TRUE(Contains(later.clear[0], corner + Point2(1, 0)));
}

TEST(Reports, LeaveOutSomeoneWhoWalksBy) {
  Rig rig;
  for (int step = 0; step < 15; ++step) {
    rig.shapes = {{Pose2(2.2, -1.5 + 0.2 * step, 0), Footprint::Disc(0.2), 0, 1.8}};
    const SensorFrame frame{.time_s = 0.2 * step, .clouds = {rig.Picture({})}};
    rig.map.Update({frame.stamp_s, frame.time_s, {}, {}, rig.map.CutScans(frame), frame.clouds}, {}, {});
    EXPECT_TRUE(rig.map.TakeReport({}).empty());
  }
}

TEST(Lookout, BarsUnseenFloorBesideTheRobotOnceItHasLeftItsStart) {
  Rig rig;
  EXPECT_NEAR(BlindRadius(rig.profile), 0.2 + 1.2 / std::tan(Radians(49)), 1e-6);
  rig.Look(3);
  EXPECT_TRUE(rig.map.unseen_edge().empty());
  const std::vector<Point2> to_the_left = {{0, 0}, {0, 4}};
  EXPECT_NEAR(Bearing(rig.map.WhereToLook(to_the_left).value()), kPi / 2, 0.1);
  EXPECT_FALSE(rig.map.WhereToLook(std::vector<Point2>{{0, 0}, {4, 0}}));

  rig.Look(1, Pose2(0, 0.5, 0));
  ASSERT_FALSE(rig.map.unseen_edge().empty());
  for (const Point2& point : rig.map.unseen_edge()) EXPECT_GT(point.y(), 0.5);
  EXPECT_GT((rig.map.WayToSee({0, 1.5}).back() - Point2(0, 1.5)).norm(), BlindRadius(rig.profile));
}

TEST(CloudScan, RangesAWallOverABoxAndIsClearWhereThereIsNone) {
  Rig rig({Slab(3.7, 5, 1, 10, 0, 2.5), LowBox(2, 0.5)});
  const Scan scan = rig.map.CutScans({.clouds = {rig.Picture({})}}).at(0);
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (scan.BeamAngle(beam) < -0.02) {
      EXPECT_TRUE(scan.IsClear(beam));
    } else if (scan.BeamAngle(beam) > 0.02) {
      EXPECT_NEAR(scan.PointInBody(beam).x(), 3.2, 0.05);
    }
  }
}

}  // namespace
}  // namespace covey
