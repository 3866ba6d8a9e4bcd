#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "agent/planning/costmap.h"
#include "agent/planning/route_repair.h"
#include "shared/search/legs.h"
#include "tests/support/walls.h"

namespace covey {
namespace {

constexpr double kRadiusM = 0.18;

int CostAt(const Point2& place, const Surroundings& surroundings) {
  std::vector<Point2> stretch;
  for (int i = 0; i <= 15; ++i) stretch.emplace_back(0.2 * i, 0);
  const CostGrid costs = BuildCostmap(stretch, surroundings, Footprint::Disc(kRadiusM), 1);
  return costs.ValueOr(costs.layout().CellAt(place), kBlocked);
}

TEST(Costmap, BlocksWhereTheBodyWouldTouchAndChargesLessFartherOff) {
  const std::vector<Point2> leg = {{1, 0}};
  EXPECT_EQ(CostAt({1.15, 0}, {leg}), kBlocked);
  EXPECT_LT(CostAt({1.25, 0}, {leg}), kBlocked);
  EXPECT_LT(CostAt({1.35, 0}, {leg}), CostAt({1.25, 0}, {leg}));
  EXPECT_EQ(CostAt({2.5, 0}, {leg}), 0);
}

TEST(Costmap, BlocksWhatIsBeyondTheLongestDetour) {
  EXPECT_LT(CostAt({1, 0.9}, {}), kBlocked);
  EXPECT_EQ(CostAt({-0.9, 0.9}, {}), kBlocked);
}

TEST(Costmap, ChargesMoreOnTheLeftOfAnOncomingRobot) {
  const std::vector<NearbyRobot> robots = {{.position = {2.5, 0}, .velocity = {-0.5, 0}, .radius_m = kRadiusM}};
  EXPECT_GT(CostAt({2, 0.5}, {.robots = robots}), CostAt({2, -0.5}, {.robots = robots}));
}

// From the origin, along the x axis.
Path Repair(double goal_x, const std::vector<Point2>& obstacles, const std::vector<NearbyRobot>& robots = {}) {
  const std::vector<Point2> route = {{0, 0}, {goal_x, 0}};
  return RepairRoute(route, 0, {0, 0}, {obstacles, robots}, Footprint::Disc(kRadiusM), {});
}

TEST(RepairRoute, LeavesAFreeRouteStraightAsFarAsTheHorizon) {
  const Path path = Repair(10, {});
  EXPECT_NEAR(LengthOf(path.corners), PlanningOptions().horizon_m, 1e-6);
  EXPECT_FALSE(path.ends_at_goal);
  EXPECT_EQ(path.obstruction, GoalFailure::kNone);
}

TEST(RepairRoute, GoesRoundABoxWithRoomToSpare) {
  const std::vector<Point2> box = PointsOnWalls({{{1.4, 0.3}, {1, 0.3}, {1, -0.3}, {1.4, -0.3}}});
  const Path path = Repair(2.5, box);
  EXPECT_TRUE(path.ends_at_goal);
  EXPECT_EQ(path.corners.back(), Point2(2.5, 0));
  EXPECT_GT(LeastDistance(path.corners, box), kRadiusM + 0.1);
}

TEST(RepairRoute, FindsAGapTenCentimetresWiderThanTheBodyWhereverItLies) {
  for (int millimetres = 0; millimetres < 50; millimetres += 5) {
    const double y = millimetres / 1000.0;
    const std::vector<Point2> wall = PointsOnWalls({{{1, -3}, {1, y}}, {{1, y + 2 * kRadiusM + 0.1}, {1, 3}}});
    const Path path = Repair(2, wall);
    EXPECT_TRUE(path.ends_at_goal) << y;
    EXPECT_GT(LeastDistance(path.corners, wall), kRadiusM) << y;
  }
}

TEST(RepairRoute, EntersANarrowDoorStraightAndInTheMiddle) {
  const std::vector<Point2> wall =
      PointsOnWalls({{{1.5, -3}, {1.5, 0.27}, {2, 0.27}}, {{2, 0.73}, {1.5, 0.73}, {1.5, 3}}});
  const Path path = Repair(2.9, wall);
  ASSERT_THAT(path.narrows, ::testing::SizeIs(1));
  for (const double x : {1.3, 1.5, 1.75}) EXPECT_LT(LeastDistance(path.corners, {{x, 0.5}}), 0.025) << x;
}

TEST(RepairRoute, LeadsAwayFromAWallThatTheRobotAlmostTouches) {
  const Path path = Repair(2, PointsOnWalls({{{-1, 0.185}, {0.5, 0.185}}}));
  EXPECT_TRUE(path.ends_at_goal);
  EXPECT_LT(PointAlong(path.corners, 0.3).y(), -0.05);
}

TEST(RepairRoute, StopsShortOfAWallAcrossTheRoute) {
  const Path path = Repair(2.5, PointsOnWalls({{{1.5, -3}, {1.5, 3}}}));
  EXPECT_EQ(path.obstruction, GoalFailure::kNoPath);
  EXPECT_LT(path.corners.back().x(), 1.5 - kRadiusM - 0.2);
}

TEST(RepairRoute, SettlesForTheNearestPlaceToAGoalBesideAWall) {
  const Path path = Repair(2, PointsOnWalls({{{2.1, -3}, {2.1, 3}}}));
  EXPECT_TRUE(path.ends_at_goal);
  EXPECT_NEAR(path.corners.back().x(), 2.1 - kRadiusM, 0.08);
}

TEST(RepairRoute, SaysWhenTheGoalIsInsideAnObstacle) {
  const Path path = Repair(2, PointsOnWalls({{{1.85, -3}, {1.85, 3}}}));
  EXPECT_EQ(path.obstruction, GoalFailure::kGoalInObstacle);
}

TEST(RepairRoute, SaysWhenARobotFillsTheCorridor) {
  const std::vector<Point2> obstacles =
      PointsOnWalls({{{-2, 0.35}, {5, 0.35}}, {{-2, -0.35}, {5, -0.35}}, {{1.5, -0.18}, {1.5, 0.18}}});
  EXPECT_EQ(Repair(4, obstacles, {{.position = {1.6, 0}, .radius_m = kRadiusM}}).obstruction,
            GoalFailure::kBlockedByRobot);
}

TEST(RepairRoute, FollowsARobotThatDrivesAway) {
  const Path path = Repair(4, PointsOnWalls({{{1, -0.1}, {1, 0.1}}}),
                           {{.position = {1.15, 0}, .velocity = {0.5, 0}, .radius_m = kRadiusM}});
  EXPECT_THAT(path.corners, ::testing::SizeIs(2));
}

}  // namespace
}  // namespace covey
