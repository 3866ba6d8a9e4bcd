#include "sim/world.h"

#include <gmock/gmock.h>

#include <random>

#include "shared/grid/ray.h"
#include "sim/outline.h"
#include "sim/placement.h"
#include "sim/simulator.h"
#include "sim/walls.h"
#include "tests/support/ascii_grid.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

std::string FaultIn(const std::string& yaml) { return ErrorOf(LoadWorld(ScratchFolder().Write("w.yaml", yaml))); }

TEST(World, IsAMapOrNamesOneBesideIt) {
  const ScratchFolder folder;
  folder.Write("plans/f.pgm", "P2 2 1 255 254 205\n");
  folder.Write("plans/f.yaml",
               "image: f.pgm\nresolution: 2\norigin: [0, 0, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196");
  folder.Write("w.yaml", "map: plans/f.yaml\n");
  for (const char* name : {"plans/f.yaml", "w.yaml"}) {
    const World world = Must(LoadWorld(folder / name));
    EXPECT_DOUBLE_EQ(Walls(world.floor, world.world_from_floor).RangeAlong({0.5, 1}, {1, 0}, 9), 1.5);
  }
}

TEST(World, NamesThePlaceAndTheCauseOfAFault) {
  const std::string floor = "bounds: [0, 0, 5, 5]\n";
  EXPECT_THAT(FaultIn(""), HasSubstr("must have either `map: FILE.yaml` or `bounds"));
  EXPECT_THAT(FaultIn("bounds: [0, 5, 0, 5]"), HasSubstr("w.yaml:1: bounds hold no floor"));
  EXPECT_THAT(FaultIn("bounds: [0, 0, 9000, 9000]"), HasSubstr("write them in metres"));
  EXPECT_THAT(FaultIn("map: gone.yaml"), HasSubstr("gone.yaml: cannot be read"));
  EXPECT_THAT(FaultIn(floor + "box: []"), HasSubstr("w.yaml:2: unknown key \"box\""));
  EXPECT_THAT(FaultIn(floor + "boxes:\n- {x: 1, y: 1, length: 1}"),
              HasSubstr("w.yaml:3: item 1 of boxes has no width"));
  EXPECT_THAT(FaultIn(floor + "cylinders: [{x: 1, y: 1, radius: -1}]"), HasSubstr("radius is -1"));
  EXPECT_THAT(FaultIn(floor + "cylinders: [{x: 1, y: 1, radius: 1, z_min: 2, z_max: 1}]"), HasSubstr("over z_min"));
  EXPECT_THAT(FaultIn(floor + "walkers: [{path: []}]"), HasSubstr("empty path"));
}

TEST(Walls, ARayThatStridesStopsWhereOneThatVisitsEveryCellDoes) {
  std::mt19937 random(1);
  OccupancyGrid floor({.origin = {-3, 2}, .resolution_m = 0.1, .width = 90, .height = 70}, Occupancy::kFree);
  for (int i = 0; i < 60; ++i) floor.cells()[random() % floor.cells().size()] = Occupancy::kOccupied;
  const Pose2 world_from_floor(1, -2, 0.7);
  const Walls walls(floor, world_from_floor);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 5000; ++trial) {
    const Point2 from = floor.layout().origin + Point2{9 * unit(random), 7 * unit(random)};
    const Point2 direction = UnitVector(2 * kPi * unit(random));
    double expected_m = 0;
    WalkRay(floor.layout(), from, from + 20 * direction, [&](Cell cell, double metres) {
      expected_m = metres;
      return floor.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kFree;
    });
    ASSERT_NEAR(walls.RangeAlong(world_from_floor * from, world_from_floor.Rotate(direction), 20), expected_m, 1e-9);
  }
}

TEST(Walls, NoRaySlipsBetweenTheCellsOfADiagonalWall) {
  const Walls walls(GridFromAscii({"#...", ".#..", "..#.", "...#"}, 1), Pose2());
  EXPECT_NEAR(walls.RangeAlong({0.5, 0.5}, Point2(1, 1).normalized(), 9), 1.5 * std::sqrt(2), 1e-9);
  EXPECT_NEAR(walls.RangeAlong({3.5, 3.5}, Point2(-1, -1).normalized(), 9), 1.5 * std::sqrt(2), 1e-9);
}

TEST(Outline, TwoBarsOverlapWhereTheyCrossThoughNoCornerIsInside) {
  const Outline bar(Footprint::Rectangle(4, 0.1), Pose2());
  EXPECT_TRUE(bar.Overlaps(Outline(Footprint::Rectangle(4, 0.1), Pose2(1, 1, kPi / 2))));
  EXPECT_FALSE(bar.Overlaps(Outline(Footprint::Rectangle(4, 0.1), Pose2(1, 2.06, kPi / 2))));
}

TEST(Placement, PutsRobotsTogetherOnTheLargestFloorThatTheyCanCross) {
  // The two halves on the left would be larger, were it not for the box that divides them.
  World world{.floor = GridFromAscii({".......#.....", ".......#.....", ".......#.....", ".......#....."}, 1, 20)};
  world.shapes.push_back({.world_from_shape = Pose2(3.5, 2, 0), .outline = Footprint::Rectangle(0.01, 3.6)});
  const std::vector<Pose2> starts = Must(PlaceRobots(world, {}, 4));
  ASSERT_EQ(starts.size(), 4);
  for (const Pose2& start : starts) {
    EXPECT_GT(start.x(), 8);
    EXPECT_LT(Distance(start, starts[0]), 2);
  }
}

TEST(Placement, SaysWhenTheRobotsDoNotFit) {
  EXPECT_THAT(ErrorOf(PlaceRobots({.floor = GridFromAscii({"."}, 1, 20)}, {}, 2)), HasSubstr("room for 1 of the 2"));
  EXPECT_THAT(ErrorOf(PlaceRobots({.floor = GridFromAscii({"#"}, 1, 20)}, {}, 1)), HasSubstr("room for 0 of the 1"));
}

using PublicWorlds = PublicDataTest;

TEST_F(PublicWorlds, TakeEightRobotsThatTouchNothing) {
  const RobotProfile profile{.footprint = Footprint::Rectangle(0.46, 0.38)};
  for (const char* name : {"maps/aws_house/map.yaml", "maps/explore_bench_loop/loop.yaml",
                           "maps/willow/willow-2010-02-18-0.10.yaml", "barn/worlds/world_297.yaml"}) {
    const World world = Must(LoadWorld(Data(name)));
    std::vector<RobotSetup> robots;
    for (const Pose2& start : Must(PlaceRobots(world, profile, 8))) robots.push_back({profile, start});
    EXPECT_EQ(ErrorOf(Simulator::Create(world, robots, {}, 1)), "OK") << name;
  }
}

}  // namespace
}  // namespace covey
