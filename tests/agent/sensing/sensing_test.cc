#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "agent/sensing/blind_spots.h"
#include "agent/sensing/mover_tracker.h"
#include "agent/sensing/neighbours.h"
#include "agent/sensing/obstacle_memory.h"

namespace covey {
namespace {

using ::testing::IsEmpty;
using ::testing::SizeIs;

constexpr float kNothing = std::numeric_limits<float>::infinity();

// One beam a degree, `half_fov_deg` to each side. The beam straight ahead has the index `half_fov_deg`.
SensorFrame FrameOf(int half_fov_deg, float range_m) {
  return {.scans = {{.angle_min = Radians(-half_fov_deg),
                     .angle_increment = Radians(1),
                     .range_min_m = 0.05,
                     .range_max_m = 8,
                     .ranges_m = std::vector<float>(std::min(360, 2 * half_fov_deg + 1), range_m)}}};
}

SensorFrame WithLegAhead(int half_fov_deg, float range_m) {
  SensorFrame frame = FrameOf(half_fov_deg, kNothing);
  frame.scans[0].ranges_m[half_fov_deg] = range_m;
  return frame;
}

bool Holds(const ObstacleMemory& memory, const Point2& place) {
  return std::ranges::any_of(memory.points(), [&](const Point2& point) { return (point - place).norm() < 0.01; });
}

TEST(ObstacleMemory, KeepsALegThatOneBeamMet) {
  ObstacleMemory memory(3);
  memory.Update(WithLegAhead(135, 1), Pose2(2, 0, kPi / 2));
  EXPECT_TRUE(Holds(memory, {2, 1}));
}

TEST(ObstacleMemory, RemembersWhatIsNowBehindTheLidar) {
  ObstacleMemory memory(3);
  memory.Update(WithLegAhead(135, 1), {});
  for (int i = 0; i < 100; ++i) memory.Update(FrameOf(135, kNothing), Pose2(0.001 * i, 0, kPi));
  EXPECT_TRUE(Holds(memory, {1, 0}));
}

TEST(ObstacleMemory, ForgetsWhatItSeesThrough) {
  ObstacleMemory memory(3);
  memory.Update(WithLegAhead(135, 1), {});
  memory.Update(FrameOf(135, kNothing), {});
  EXPECT_THAT(memory.points(), IsEmpty());
}

TEST(ObstacleMemory, KeepsWhatADroppedBeamSaysNothingOf) {
  ObstacleMemory memory(3);
  memory.Update(WithLegAhead(180, 1), {});
  memory.Update(WithLegAhead(180, std::numeric_limits<float>::quiet_NaN()), {});
  EXPECT_TRUE(Holds(memory, {1, 0}));
}

TEST(ObstacleMemory, PutsAReturnTooNearToMeasureAtTheLeastRange) {
  ObstacleMemory memory(3);
  memory.Update(WithLegAhead(180, -kNothing), {});
  EXPECT_TRUE(Holds(memory, {0.05, 0}));
}

TEST(ObstacleMemory, DoesNotGrowWhileTheRobotStands) {
  ObstacleMemory memory(3);
  for (int i = 0; i < 50; ++i) memory.Update(FrameOf(180, 2), {});
  EXPECT_THAT(memory.points(), SizeIs(360));
}

Directive NewsOfARobot() {
  return {.status_time_s = 10,
          .map_from_local = Pose2(5, 0, kPi / 2),
          .neighbours = {{.map_from_body = Pose2(5, 2, 0), .velocity = {.vx = 0.5}, .radius_m = 0.2, .age_s = 0.1}}};
}

TEST(PredictNeighbours, CarriesARobotForwardIntoTheLocalFrame) {
  const std::vector<NearbyRobot> robots = PredictNeighbours(NewsOfARobot(), 10.3);
  ASSERT_THAT(robots, SizeIs(1));
  EXPECT_LT((robots[0].position - Point2(2, -0.2)).norm(), 1e-9);
  EXPECT_LT((robots[0].velocity - Point2(0, -0.5)).norm(), 1e-9);
  EXPECT_GT(robots[0].doubt_m, PredictNeighbours(NewsOfARobot(), 10)[0].doubt_m);
}

TEST(PredictNeighbours, DropsNewsFromLongAgo) { EXPECT_THAT(PredictNeighbours(NewsOfARobot(), 20), IsEmpty()); }

TEST(WithoutRobots, BlanksTheReturnsOnARobotAndNoOthers) {
  const std::vector<NearbyRobot> robots = {{.position = {1, 2}, .radius_m = 0.2, .doubt_m = 0.1}};
  const SensorFrame frame = WithoutRobots(FrameOf(180, 2), Pose2(1, 0, 0), robots);
  // A chord of 0.3 m on a circle of 2 m spans 8.6 degrees.
  for (int beam = 0; beam < 360; ++beam) {
    EXPECT_EQ(std::isnan(frame.scans[0].ranges_m[beam]), std::abs(beam - 270) <= 8) << beam;
  }
}

TEST(UnseenOutlines, StandInForARobotOnlyWhereNoLidarLooks) {
  const std::vector<LidarProfile> lidars = {{.fov = Radians(270)}};
  const std::vector<NearbyRobot> robots = {{.position = {1, 0}, .radius_m = 0.2},
                                           {.position = {-1, 0}, .radius_m = 0.2}};
  const std::vector<Point2> points = UnseenOutlines(robots, {}, lidars);
  ASSERT_FALSE(points.empty());
  for (const Point2& point : points) EXPECT_NEAR((point - Point2(-1, 0)).norm(), 0.2, 1e-9);
}

TEST(SeenFloor, DistrustsTheFloorBehindUntilTheRobotHasLooked) {
  SeenFloor floor({.lidars = {{.fov = Radians(270)}}}, 0.02);
  const std::vector<Point2> edge = floor.Update(FrameOf(135, kNothing), {});
  ASSERT_FALSE(edge.empty());
  for (const Point2& point : edge) {
    EXPECT_GT(std::abs(Bearing(point)), Radians(134));
    EXPECT_GE(point.norm(), 0.2);
  }
  floor.Update(FrameOf(135, kNothing), Pose2(0, 0, kPi));
  EXPECT_THAT(floor.Update(FrameOf(135, kNothing), {}), IsEmpty());
}

// After two seconds in which a face 16 degrees wide has come from 2.5 m at `speed_mps`.
std::vector<NearbyRobot> MoversAfterApproach(double speed_mps, std::span<const NearbyRobot> known = {}) {
  MoverTracker tracker;
  for (int step = 0; step <= 20; ++step) {
    SensorFrame frame = FrameOf(180, kNothing);
    frame.time_s = 0.1 * step;
    std::fill_n(frame.scans[0].ranges_m.begin() + 172, 17, 2.5 - speed_mps * frame.time_s);
    tracker.Update(frame, {});
  }
  return tracker.Join(known);
}

TEST(MoverTracker, MeasuresWhatComesNearer) {
  const std::vector<NearbyRobot> movers = MoversAfterApproach(0.5);
  ASSERT_THAT(movers, SizeIs(1));
  EXPECT_TRUE(movers[0].MayCover({1.5, 0}));
  EXPECT_LT((movers[0].velocity - Point2(-0.5, 0)).norm(), 0.1);
}

TEST(MoverTracker, IgnoresWhatStands) { EXPECT_THAT(MoversAfterApproach(0), IsEmpty()); }

TEST(MoverTracker, DoesNotCountANeighbourTwice) {
  const std::vector<NearbyRobot> known = {{.position = {1.7, 0}, .radius_m = 0.2, .doubt_m = 0.15}};
  EXPECT_THAT(MoversAfterApproach(0.5, known), SizeIs(1));
}

}  // namespace
}  // namespace covey
