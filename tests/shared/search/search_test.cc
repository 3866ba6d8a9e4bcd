#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "shared/grid/distance_transform.h"
#include "shared/search/cost_grid.h"
#include "shared/search/grid_search.h"
#include "shared/search/legs.h"
#include "tests/support/ascii_grid.h"

namespace covey {
namespace {

const GridLayout kMetreCells{.resolution_m = 1, .width = 30, .height = 20};

CostGrid Inflated(const OccupancyGrid& map, const Inflation& inflation) {
  return Inflate(DistanceToOccupied(map, inflation.Reach()), inflation);
}

CostGrid RandomCosts(int seed) {
  std::mt19937 random(seed);
  CostGrid costs(kMetreCells);
  for (uint8_t& cost : costs.cells()) cost = random() % 4 == 0 ? kBlocked : random() % (seed % 2 == 0 ? 255 : 4);
  return costs;
}

double StepCost(const CostGrid& costs, Cell from, Cell to) {
  return std::hypot(from.x - to.x, from.y - to.y) * (1 + (costs[from] + costs[to]) / (2.0 * kCostPerMetre));
}

double PathCost(const CostGrid& costs, const CellPath& path) {
  double total = 0;
  for (size_t i = 1; i < path.size(); ++i) total += StepCost(costs, path[i - 1], path[i]);
  return total;
}

TEST(Inflate, BlocksThenDecaysToNothing) {
  const Inflation inflation{.blocked_m = 0.2, .decay_m = 0.1, .peak = 4};
  Grid<float> clearance_m({.width = 4, .height = 1});
  std::ranges::copy(std::vector<float>{0.19, 0.2, 0.3, static_cast<float>(inflation.Reach())},
                    clearance_m.cells().begin());
  const CostGrid costs = Inflate(clearance_m, inflation);
  // 4 * 16 = 64, and 64 / e = 23.5.
  EXPECT_THAT(std::vector<int>(costs.cells().begin(), costs.cells().end()), testing::ElementsAre(kBlocked, 64, 23, 0));
}

TEST(NearestOpenCell, LooksNoFartherThanItsRadius) {
  CostGrid costs(kMetreCells, kBlocked);
  costs[{8, 5}] = costs[{5, 9}] = 0;
  EXPECT_EQ(NearestOpenCell(costs, {5.5, 5.5}, 5), (Cell{8, 5}));
  EXPECT_EQ(NearestOpenCell(costs, {5.5, 5.5}, 2.9), std::nullopt);
}

TEST(CostField, MeasuresOpenFloorInStraightAndDiagonalSteps) {
  const CostField field = CostField::Flood(CostGrid(kMetreCells), {0, 0});
  EXPECT_NEAR(field.CostTo({7, 3}), 4 + 3 * std::numbers::sqrt2, 1e-4);
  EXPECT_EQ(field.PathTo({7, 3}).size(), 8);
  EXPECT_FALSE(field.Reaches({-1, 0}));
}

TEST(CostField, StopsAtItsLimit) {
  const CostField field = CostField::Flood(CostGrid(kMetreCells), {0, 0}, 5.5);
  EXPECT_TRUE(field.Reaches({5, 0}));
  EXPECT_FALSE(field.Reaches({6, 0}));
}

TEST(CostField, ReachesNothingFromOffTheGrid) {
  EXPECT_THAT(CostField::Flood(CostGrid(kMetreCells), {-1, 0}).PathTo({0, 0}), testing::IsEmpty());
}

// Bellman's condition, with paths that cost what the field says, proves the field exact.
TEST(CostField, LeavesNoStepThatWouldBeCheaper) {
  for (int seed = 0; seed < 20; ++seed) {
    const CostGrid costs = RandomCosts(seed);
    const CostField field = CostField::Flood(costs, {15, 10});
    for (size_t index = 0; index < kMetreCells.size(); ++index) {
      const Cell cell = kMetreCells.CellOf(index);
      if (!field.Reaches(cell)) continue;
      ASSERT_NEAR(PathCost(costs, field.PathTo(cell)), field.CostTo(cell), 1e-3);
      for (int around = 0; around < 9; ++around) {
        const Cell next = cell + Cell{around % 3 - 1, around / 3 - 1};
        if (!IsOpen(costs, next)) continue;
        ASSERT_LE(field.CostTo(next), field.CostTo(cell) + StepCost(costs, cell, next) + 1e-3);
      }
    }
  }
}

TEST(FindPath, CostsWhatDijkstraSays) {
  for (int seed = 0; seed < 200; ++seed) {
    const CostGrid costs = RandomCosts(seed);
    const CostField field = CostField::Flood(costs, {1, 1});
    const CellPath path = FindPath(costs, {1, 1}, {27, 15});
    ASSERT_EQ(!path.empty(), field.Reaches({27, 15}));
    if (path.empty()) continue;
    ASSERT_NEAR(PathCost(costs, path), field.CostTo({27, 15}), 1e-3);
  }
}

TEST(FindPath, FindsNoWayThroughAGapNarrowerThanTheRobot) {
  const OccupancyGrid map = GridFromAscii({"...#...", ".......", "...#..."}, 0.3, 6);
  EXPECT_THAT(FindPath(Inflated(map, {.blocked_m = 0.2}), {2, 9}, {40, 9}), testing::IsEmpty());
  EXPECT_THAT(FindPath(Inflated(map, {.blocked_m = 0.1}), {2, 9}, {40, 9}), testing::Not(testing::IsEmpty()));
}

TEST(SimplifyToLegs, CrossesOpenFloorInOneLeg) {
  const CostGrid costs(kMetreCells);
  EXPECT_THAT(SimplifyToLegs(costs, FindPath(costs, {0, 0}, {25, 9})),
              testing::ElementsAre(Point2(0.5, 0.5), Point2(25.5, 9.5)));
  EXPECT_THAT(SimplifyToLegs(costs, {{3, 3}}), testing::ElementsAre(Point2(3.5, 3.5)));
  EXPECT_THAT(SimplifyToLegs(costs, {}), testing::IsEmpty());
}

TEST(SimplifyToLegs, KeepsClearOfACorner) {
  const OccupancyGrid map = GridFromAscii({".....", ".....", "###..", "###..", "###.."}, 1, 20);
  const CostGrid costs = Inflated(map, {.blocked_m = 0.2});
  const std::vector<Point2> corners = SimplifyToLegs(costs, FindPath(costs, {5, 80}, {80, 5}));
  EXPECT_LE(corners.size(), 6);
  for (int i = 0; i <= 100; ++i) {
    EXPECT_GT((PointAlong(corners, LengthOf(corners) * i / 100) - Point2(3, 3)).norm(), 0.4);
  }
}

TEST(Legs, FollowAPathThatDoublesBack) {
  const std::vector<Point2> corners = {{0, 0}, {4, 0}, {4, 1}, {0, 1}};
  EXPECT_DOUBLE_EQ(LengthOf(corners), 9);
  EXPECT_EQ(PointAlong(corners, 4.5), Point2(4, 0.5));
  EXPECT_EQ(PointAlong(corners, 20), Point2(0, 1));
  EXPECT_DOUBLE_EQ(ProgressAlong(corners, {1, 0.8}, 0, 2), 1);
  EXPECT_DOUBLE_EQ(ProgressAlong(corners, {1, 0.8}, 0, 9), 8);
}

}  // namespace
}  // namespace covey
