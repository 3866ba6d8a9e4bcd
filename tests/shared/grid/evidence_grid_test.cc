#include "shared/grid/evidence_grid.h"

#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "shared/grid/distance_transform.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

Occupancy AfterRangesOf(float range_m, const Point2& where) {
  Scan scan = RoundLidar();
  std::ranges::fill(scan.ranges_m, range_m);
  EvidenceGrid grid(0.05);
  grid.Insert(Pack(scan, {}), {});
  return grid.At(where);
}

TEST(EvidenceGrid, ClearsSpaceWhereNothingWasInRange) {
  for (const float range_m : {kInfinity, 8.5F, 1e9F}) {
    EXPECT_EQ(AfterRangesOf(range_m, {7.5, 0}), Occupancy::kFree);
    EXPECT_NE(AfterRangesOf(range_m, {8, 0}), Occupancy::kOccupied);
    EXPECT_EQ(AfterRangesOf(range_m, {8.5, 0}), Occupancy::kUnknown);
  }
}

TEST(EvidenceGrid, LearnsNothingFromNanZeroOrMinusInfinity) {
  for (const float range_m : {std::numeric_limits<float>::quiet_NaN(), 0.0F, 0.01F, -kInfinity}) {
    EXPECT_EQ(AfterRangesOf(range_m, {0.01, 0.01}), Occupancy::kUnknown);
    EXPECT_EQ(AfterRangesOf(range_m, {1, 0}), Occupancy::kUnknown);
  }
}

TEST(EvidenceGrid, DrawsAWallWithNoHoleBetweenBeams) {
  const Pose2 robot(-6, -0.3, 0.4);
  EvidenceGrid grid(0.05);
  grid.Insert(Pack(CastScan({{{0.02, -3}, {0.02, 3}}}, robot), {}), robot);
  for (int row = -50; row < 50; ++row) {
    EXPECT_EQ(grid.At({0.02, 0.05 * row}), Occupancy::kOccupied) << row;
    EXPECT_EQ(grid.At({-0.3, 0.05 * row}), Occupancy::kFree) << row;
    EXPECT_EQ(grid.At({0.07, 0.05 * row}), Occupancy::kUnknown) << row;
  }
}

TEST(EvidenceGrid, ForgetsWhatHasMovedAway) {
  EvidenceGrid grid(0.05);
  grid.Insert(Pack(CastScan({Rectangle(1.02, -0.2, 1.4, 0.2)}, {}), {}), {});
  EXPECT_EQ(grid.At({1.02, 0}), Occupancy::kOccupied);
  for (int scan = 0; scan < 4; ++scan) grid.Insert(Pack(CastScan({}, {}), {}), {});
  EXPECT_EQ(grid.At({1.02, 0}), Occupancy::kFree);
}

// As it is after a robot at the origin has watched `before` for long, and then had one scan of `now`.
EvidenceGrid AfterChange(const WallPlan& before, const WallPlan& now) {
  EvidenceGrid grid(0.05);
  for (int scan = 0; scan < 30; ++scan) grid.Insert(Pack(CastScan(before, {}), {}), {});
  grid.Insert(Pack(CastScan(now, {}), {}), {});
  return grid;
}

// Field problem E6.
TEST(EvidenceGrid, OpensADoorAtTheFirstScanThroughIt) {
  const EvidenceGrid grid =
      AfterChange({{{2.02, -3}, {2.02, 3}}}, {{{2.02, -3}, {2.02, 0.5}}, {{2.02, 1.5}, {2.02, 3}}});
  for (int row = 12; row < 28; ++row) EXPECT_EQ(grid.At({2.02, 0.05 * row + 0.025}), Occupancy::kFree) << row;
  EXPECT_EQ(grid.At({2.02, 0.48}), Occupancy::kOccupied);
  EXPECT_EQ(grid.At({2.02, 1.52}), Occupancy::kOccupied);
}

TEST(EvidenceGrid, KeepsAWallThatOneScanPutsALittleFartherOff) {
  const EvidenceGrid grid = AfterChange({{{0.52, -6}, {0.52, 6}}}, {{{0.64, -6}, {0.64, 6}}});
  for (int row = -30; row < 30; ++row) EXPECT_EQ(grid.At({0.52, 0.05 * row}), Occupancy::kOccupied) << row;
}

TEST(EvidenceGrid, KeepsAWallFromWhichOneScanGetsNoReturn) {
  const EvidenceGrid grid = AfterChange({{{2.02, -0.6}, {2.02, 0.6}}}, {});
  for (int row = -10; row < 10; ++row) EXPECT_EQ(grid.At({2.02, 0.05 * row}), Occupancy::kOccupied) << row;
}

TEST(EvidenceGrid, KeepsALegThatOneScanSlipsPast) {
  EXPECT_EQ(AfterChange({Rectangle(2.02, -0.04, 2.1, 0.04)}, {}).At({2.02, 0.01}), Occupancy::kOccupied);
}

TEST(DistanceTransform, AgreesWithTryingEveryMark) {
  const GridLayout layout{.resolution_m = 0.1, .width = 37, .height = 23};
  Grid<uint8_t> marks(layout);
  std::mt19937 random(1);
  for (int mark = 0; mark < 9; ++mark) marks.cells()[random() % layout.size()] = 1;
  const Grid<float> distances = DistanceTransform(marks, 0.8);
  for (size_t i = 0; i < layout.size(); ++i) {
    double nearest_m = 0.8;
    for (size_t j = 0; j < layout.size(); ++j) {
      const double distance_m = (layout.CentreOf(layout.CellOf(i)) - layout.CentreOf(layout.CellOf(j))).norm();
      if (marks.cells()[j] != 0) nearest_m = std::min(nearest_m, distance_m);
    }
    EXPECT_NEAR(distances.cells()[i], nearest_m, 1e-5);
  }
}

}  // namespace
}  // namespace covey
