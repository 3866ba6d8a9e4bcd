#include <gtest/gtest.h>

#include "server/mapping/reframe.h"
#include "server/traffic/give_way.h"
#include "server/traffic/roads.h"
#include "shared/search/legs.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

bool Reaches(const Scene& scene, const Traveller& robot, char place, const std::vector<Traveller>& fleet = {}) {
  return IsOpen(RoadsFor(robot, fleet, scene.terrain(), {}), scene.terrain().layout().CellAt(scene[place]));
}

// One lane, 0.6 m wide, with a bay beside it.
Scene LaneWithABay() {
  return Scene({"################",  //
                "########..######",  //
                "########..######",  //
                "#a....b.......G#",  //
                "################"},
               0.6);
}

TEST(Terrain, UpdatedTileByTileMatchesOneMadeAfresh) {
  const Scene before({"................", "..#.............", "................", "............????"});
  const Scene after({"................", ".....#..........", "................", "............????"});
  Terrain updated;
  updated.Update(before.map(), {}, 0.6, {});
  updated.Update(NextSnapshot(before.map(), after.map()), {}, 0.6, {});
  Terrain afresh;
  afresh.Update(after.map(), {}, 0.6, {});
  EXPECT_TRUE(std::ranges::equal(updated.room().cells(), afresh.room().cells()));
  EXPECT_NEAR(updated.RoomAt(updated.layout().CellAt({3.27, 1.25})), 0.3, 0.011);
}

TEST(Terrain, ThatHasGrownMatchesOneMadeAfresh) {
  const Scene before({"......", "..#..#", "......"});
  const Scene after({"....#.......", "......#.....", "..#..#......", "............"});
  MapSnapshot wider = after.map();
  GridLayout layout = wider.grid.layout();
  layout.origin -= Point2(3.2, 6.4);
  layout.width += 64;
  layout.height += 128;
  wider.grid = Reframed(wider.grid, layout);
  Terrain grown;
  grown.Update(before.map(), {}, 0.6, {});
  grown.Update(wider, {}, 0.6, {});
  Terrain afresh;
  afresh.Update(wider, {}, 0.6, {});
  EXPECT_TRUE(std::ranges::equal(grown.room().cells(), afresh.room().cells()));
  EXPECT_NEAR(grown.RoomAt(grown.layout().CellAt({1.77, 0.75})), 0.3, 0.011);
}

TEST(Roads, OnACropReachOnlyWhatNeedsNoWayOutsideIt) {
  const Scene scene({"..............", "..............", "..........#...", "......C.a.#.B.", "..........#..."});
  const Traveller robot = scene.RobotAt('a');
  const auto reaches = [&](const CostGrid& roads, char place) {
    return IsOpen(roads, roads.layout().CellAt(scene[place]));
  };
  const CostGrid crop = RoadsWithin({scene['a'] - Point2(0, 1.7), 2.4}, robot, {}, scene.terrain(), {});
  EXPECT_TRUE(reaches(crop, 'C'));
  EXPECT_FALSE(reaches(crop, 'B'));
  EXPECT_TRUE(reaches(RoadsTowards(scene['B'], robot, {}, scene.terrain(), {}), 'B'));
}

TEST(Roads, PassOnlyTheGapsThatTheRobotFits) {
  const Scene scene({"#############", "#...#...#...#", "#.a...B...C.#", "#...#...#...#", "#############"});
  Traveller robot = scene.RobotAt('a');
  EXPECT_TRUE(Reaches(scene, robot, 'C'));
  robot.capabilities.footprint = Footprint::Disc(0.3);
  EXPECT_FALSE(Reaches(scene, robot, 'B'));
}

TEST(Roads, DoNotCrossUnknownSpace) {
  const Scene scene({"...?...", ".a.?.B.", "...?..."});
  EXPECT_FALSE(Reaches(scene, scene.RobotAt('a'), 'B'));
}

TEST(Roads, LeadARobotAwayFromAWallThatItIsTooCloseTo) {
  const Scene scene({"#####", "#...#", "#.a.#", "#...#", "#####"});
  Traveller robot = scene.RobotAt('a');
  robot.map_from_body = Pose2(0.62, 0.62, 0);
  EXPECT_TRUE(Reaches(scene, robot, 'a'));
}

TEST(Roads, GoRoundAStandingRobotWhereThereIsRoom) {
  const Scene scene({".........", ".........", ".a..b..G.", ".........", "........."});
  const Traveller robot = scene.RobotAt('a');
  const std::vector<Point2> route =
      RouteTo(scene['G'], robot, RoadsFor(robot, std::vector{scene.RobotAt('b')}, scene.terrain(), {}));
  EXPECT_GT((PointAlong(route, ProgressAlong(route, scene['b'], 0, 10)) - scene['b']).norm(), 0.36);
  EXPECT_LT(LengthOf(route), 3.5);
}

TEST(Roads, PassThroughAStandingRobotOnlyIfNotYielding) {
  const Scene scene = LaneWithABay();
  Traveller robot = scene.RobotAt('a');
  robot.map_from_body = Pose2(scene['b'] - Point2(1, 0), 0);
  EXPECT_TRUE(Reaches(scene, robot, 'G', {scene.RobotAt('b')}));
  robot.yielding = true;
  EXPECT_FALSE(Reaches(scene, robot, 'G', {scene.RobotAt('b')}));
}

TEST(GiveWay, MovesAnIdleRobotIntoTheNearestBay) {
  const Scene scene = LaneWithABay();
  std::vector<Traveller> fleet = {scene.RobotAt('a'), scene.RobotAt('b')};
  EXPECT_FALSE(IsInTheWay(fleet[1], fleet));
  fleet[0].route = {scene['a'], scene['G']};
  EXPECT_TRUE(IsInTheWay(fleet[1], fleet));

  const std::vector<Point2> route = RouteAside(fleet[1], fleet, scene.terrain(), {});
  ASSERT_FALSE(route.empty());
  fleet[1].map_from_body = Pose2(route.back(), 0);
  EXPECT_NEAR(route.back().x(), 5.4, 0.6);
  EXPECT_GT(route.back().y(), 1.2 + 0.18);
  EXPECT_FALSE(IsInTheWay(fleet[1], fleet));
}

TEST(GiveWay, HasNoRouteForARobotThatIsShutIn) {
  const Scene scene({"########", "#a...bG#", "########"}, 0.6);
  std::vector<Traveller> fleet = {scene.RobotAt('a'), scene.RobotAt('b')};
  fleet[0].route = {scene['a'], scene['G']};
  EXPECT_TRUE(RouteAside(fleet[1], fleet, scene.terrain(), {}).empty());
}

TEST(Route, RemainderBeginsBesideTheRobot) {
  const std::vector<Point2> route = {{0, 0}, {2, 0}, {2, 2}, {4, 2}};
  EXPECT_EQ(RemainderOf(route, {2.1, 1}), (std::vector<Point2>{{2, 1}, {2, 2}, {4, 2}}));
}

}  // namespace
}  // namespace covey
