#include <gtest/gtest.h>

#include <algorithm>

#include "server/mapping/mapper.h"
#include "server/routing/chart.h"
#include "server/routing/setbacks.h"
#include "server/routing/way.h"
#include "server/traffic/lanes.h"
#include "shared/search/legs.h"
#include "tests/server/support/scene.h"
#include "tests/support/keyframes.h"

namespace covey {
namespace {

Way WayOf(const Traveller& robot, const Journey& journey, const MapSnapshot& map) {
  return FindWay(journey, robot, {&robot, 1}, map);
}

Way WayIn(const Scene& scene) { return WayOf(scene.RobotAt('a'), {scene['g']}, scene.map()); }

bool PassesNear(const Way& way, const Point2& place, double radius_m = 0.5) {
  return !way.route.empty() &&
         (PointAlong(way.route, ProgressAlong(way.route, place, 0, LengthOf(way.route))) - place).norm() < radius_m;
}

void Paint(const Point2& low, const Point2& high, Occupancy state, MapSnapshot& map) {
  const Cell first = map.grid.layout().CellAt(low + Point2::Constant(0.01));
  const Cell last = map.grid.layout().CellAt(high - Point2::Constant(0.01));
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) map.grid[{x, y}] = state;
  }
}

Scene TwoDoors() {
  return Scene({"###########",  //
                "#....#....#",  //
                "#.a..n..g.#",  //
                "#....#....#",  //
                "#....#....#",  //
                "#....f....#",  //
                "#....#....#",  //
                "###########"},
               1);
}

TEST(FindWay, GoesRoundTheEndOfAWallAndOffTheStoredGrid) {
  const Scene scene({"a.#.g",  //
                     "..#..",  //
                     "..#..",  //
                     "..#.."});
  const Way way = WayIn(scene);
  EXPECT_TRUE(PassesNear(way, {1.25, 2.4}, 0.3));
  EXPECT_EQ(way.route.back(), scene['g']);
}

TEST(FindWay, HeadsStraightForAGoalThatIsKilometresAway) {
  const Scene scene({"a.."});
  EXPECT_NEAR(LengthOf(WayOf(scene.RobotAt('a'), {{5000.25, 0.25}}, scene.map()).route), 5000, 0.1);
}

TEST(FindWay, DoesNotLeakThroughASmallHoleInAWall) {
  const Scene scene({"#####",  //
                     "#a#g#",  //
                     "#####"},
                    2);
  MapSnapshot map = scene.map();
  Paint({4, 2}, {5.95, 4}, Occupancy::kUnknown, map);
  Paint({5.95, 3}, {6, 3.15}, Occupancy::kUnknown, map);
  EXPECT_EQ(WayOf(scene.RobotAt('a'), {scene['g']}, map).failure, GoalFailure::kNoPath);
}

TEST(FindWay, TellsAGoalInAWallFromOneThatIsCutOff) {
  const Scene scene({"########",  //
                     "#a.#.g.#",  //
                     "#..#...#",  //
                     "########"});
  EXPECT_EQ(WayIn(scene).failure, GoalFailure::kNoPath);
  EXPECT_EQ(WayOf(scene.RobotAt('a'), {{1.75, 1}}, scene.map()).failure, GoalFailure::kGoalInObstacle);
}

// The robot is 0.36 m wide, and the near door is drawn 0.25 m wide.
TEST(FindWay, TriesAGapThatLooksJustTooNarrowOnlyIfThereIsNoOtherNearBy) {
  const Scene scene = TwoDoors();
  MapSnapshot map = scene.map();
  Paint({5, 5.25}, {6, 6}, Occupancy::kOccupied, map);
  EXPECT_TRUE(PassesNear(WayOf(scene.RobotAt('a'), {scene['g']}, map), scene['f']));
  Paint({5, 2}, {6, 3}, Occupancy::kOccupied, map);
  EXPECT_TRUE(PassesNear(WayOf(scene.RobotAt('a'), {scene['g']}, map), {5.5, 5.125}, 0.1));
}

TEST(FindWay, GoesToSeeWhetherAPersonIsStillInTheOnlyDoor) {
  const Scene scene = TwoDoors();
  MapSnapshot map = scene.map();
  Paint({5, 2}, {6, 3}, Occupancy::kOccupied, map);
  Paint({5.4, 5.15}, {5.6, 5.85}, Occupancy::kOccupied, map);
  EXPECT_TRUE(PassesNear(WayOf(scene.RobotAt('a'), {scene['g']}, map), scene['n']));
  EXPECT_EQ(WayOf(scene.RobotAt('a'), {.goal = scene['g'], .doubts_small_things = false}, map).failure,
            GoalFailure::kNoPath);
}

TEST(Chart, DoubtsACrowdInADoorButNotAWallThatHasThickened) {
  const Scene scene = TwoDoors();
  MapSnapshot map = scene.map();
  Paint({5, 5}, {6, 6}, Occupancy::kOccupied, map);
  Paint({4.95, 3}, {5, 5}, Occupancy::kOccupied, map);
  FreeWhatHasCome(scene.map().grid, map.grid);
  EXPECT_TRUE(PassesNear(WayOf(scene.RobotAt('a'), {scene['g']}, map), scene['n']));
  EXPECT_EQ(map.grid[map.grid.layout().CellAt({4.97, 4})], Occupancy::kOccupied);
}

TEST(FindWay, StaysInsideTheBoundary) {
  const Scene scene = TwoDoors();
  const Polygon boundary = {{0, 0}, {11, 0}, {11, 8}, {7, 8}, {7, 4}, {4, 4}, {4, 8}, {0, 8}};
  EXPECT_TRUE(PassesNear(WayOf(scene.RobotAt('a'), {scene['g'], boundary}, scene.map()), scene['f']));
}

// The way round the top is a little the shorter, but the robot has set out for the bottom.
TEST(FindWay, DoesNotTurnBackForASmallGain) {
  const Scene scene({"..t..",  //
                     "..#..",  //
                     "..#..",  //
                     "..#..",  //
                     ".a#g.",  //
                     "..#..",  //
                     "..#..",  //
                     "..#..",  //
                     "..#..",  //
                     "..b.."},
                    1);
  Traveller robot = scene.RobotAt('a');
  EXPECT_TRUE(PassesNear(WayOf(robot, {scene['g']}, scene.map()), scene['t']));
  robot.route = {robot.position(), {1.5, 1.5}, {3.5, 1.5}, scene['g']};
  EXPECT_TRUE(PassesNear(WayOf(robot, {scene['g']}, scene.map()), scene['b']));
}

TEST(FindWay, LeavesAGoodRouteAlone) {
  const Scene scene = TwoDoors();
  Traveller robot = scene.RobotAt('a');
  robot.route = WayIn(scene).route;
  EXPECT_FALSE(WayOf(robot, {scene['g']}, scene.map()).is_new);
}

// A road 5 m wide, of which the car has seen what is ahead of it.
class CarOnARoad : public testing::Test {
 protected:
  Way WayTo(const Point2& goal) const {
    Traveller car = scene_.RobotAt('a');
    car.capabilities = {.footprint = Footprint::Rectangle(2.3, 1.37), .lidar_range_m = 20, .min_turn_radius_m = 1.8};
    return WayOf(car, {goal}, map_);
  }

  Scene scene_{{"??????????????????????????????",  //
                "??????????????????????????????",  //
                "????????######################",  //
                "????????......................",  //
                "????????......................",  //
                "???????a......................",  //
                "????????......................",  //
                "????????......................",  //
                "????????######################"},
               1};
  MapSnapshot map_ = scene_.map();
};

TEST_F(CarOnARoad, DrivesOnRatherThanLookForAGapBehindIt) { EXPECT_TRUE(PassesNear(WayTo({7, 20}), {25, 3.5}, 2)); }

TEST_F(CarOnARoad, TurnsRoundForAGoalAstern) { EXPECT_NEAR(LengthOf(WayTo({-2.5, 3.5}).route), 10, 0.3); }

TEST_F(CarOnARoad, TurnsRoundWhenTheRoadEnds) {
  Paint({29, 0}, {30, 7}, Occupancy::kOccupied, map_);
  EXPECT_LT(LengthOf(WayTo({7, 20}).route), 20);
}

TEST_F(CarOnARoad, DoesNotTurnIntoAShadowCloseAhead) {
  Paint({10, 5}, {13, 7}, Occupancy::kUnknown, map_);
  EXPECT_TRUE(PassesNear(WayTo({7, 20}), {25, 3.5}, 2));
}

TEST_F(CarOnARoad, DoesNotTurnBackThroughTheUnseenEndOfAParkedVan) {
  Paint({0, 0}, {8, 1}, Occupancy::kOccupied, map_);
  Paint({0, 1}, {8, 4.3}, Occupancy::kFree, map_);
  Paint({0, 4.3}, {4, 4.4}, Occupancy::kOccupied, map_);
  EXPECT_TRUE(PassesNear(WayTo({-12, 18}), {25, 3.5}, 2));
}

TEST(Setbacks, SendARobotAnotherWayAndInTheEndShutThePlace) {
  const Scene scene = TwoDoors();
  MapSnapshot map = scene.map();
  Traveller robot = scene.RobotAt('a');
  robot.map_from_body = Pose2(4.9, 5.5, 0);
  Paint({5, 5}, {6, 5.15}, Occupancy::kOccupied, map);  // So that a mark fills the door.
  Paint({5, 5.85}, {6, 6}, Occupancy::kOccupied, map);
  robot.route = {robot.position(), scene['g']};
  Setbacks setbacks;
  Journey journey{scene['g']};
  const auto fail = [&] {
    setbacks.Note(GoalFailure::kNoPath, robot, map, 0);
    setbacks.Mark(0);
    setbacks.Inform(journey, map.frames, 0, true);
    return WayOf(scene.RobotAt('a'), journey, map);
  };
  EXPECT_TRUE(PassesNear(fail(), scene['f']));
  Paint({5, 2}, {6, 3}, Occupancy::kOccupied, map);
  EXPECT_TRUE(PassesNear(fail(), scene['n']));
  EXPECT_EQ(fail().failure, GoalFailure::kNoPath);
}

TEST(Setbacks, ForgetAPersonAndMoveWithTheMap) {
  const Scene scene = TwoDoors();
  Traveller robot = scene.RobotAt('a');
  robot.route = {robot.position(), scene['g']};
  Setbacks setbacks;
  setbacks.Note(GoalFailure::kBlockedByRobot, robot, scene.map(), 0);
  setbacks.Mark(0);
  Journey journey;
  setbacks.Inform(journey, SubmapFrames({SubmapFrames::Frame{1, Pose2(0, 2, 0)}}), 1, true);
  ASSERT_EQ(journey.hindrances.size(), 1);
  EXPECT_NEAR(journey.hindrances[0].place.centre.y(), 7.5, 1e-9);
  setbacks.Inform(journey, scene.map().frames, 100, true);
  EXPECT_TRUE(journey.hindrances.empty());
}

TEST(Lanes, TheRobotThatWouldGetThereLaterWaits) {
  const Scene scene({"...####...",  //
                     ".a......b.",  //
                     "...####..."},
                    0.8);
  Traveller a = scene.RobotAt('a');
  Traveller b = scene.RobotAt('b');
  b.map_from_body = Pose2(6, 1.2, kPi);
  a.route = {a.position(), scene['b']};
  b.route = {b.position(), scene['a']};
  EXPECT_TRUE(MustWaitFor(b, a, scene.map().grid));
  EXPECT_FALSE(MustWaitFor(a, b, scene.map().grid));
  EXPECT_FALSE(MustWaitFor(b, a, OccupancyGrid(scene.map().grid.layout(), Occupancy::kFree)));
}

// A table top 0.7 m high fills the near door.
TEST(CameraObstacles, BarOnlyTheRobotsThatDoNotFitUnderThem) {
  const Scene scene = TwoDoors();
  MapSnapshot map = scene.map();
  ForEachCell(map.grid.layout(), {scene['n'], 0.55},
              [&](Cell cell) { map.obstacles.push_back({map.grid.layout().CentreOf(cell), 0.7}); });
  std::vector<Traveller> fleet = {scene.RobotAt('a'), scene.RobotAt('a')};
  fleet[0].capabilities.height_m = 0.45;
  fleet[1].capabilities.height_m = 1.4;
  EXPECT_TRUE(PassesNear(WayOf(fleet[0], {scene['g']}, map), scene['n']));
  EXPECT_TRUE(PassesNear(WayOf(fleet[1], {scene['g']}, map), scene['f']));

  Terrain terrain;
  const Cell door = map.grid.layout().CellAt(scene['n']);
  const auto is_open_to = [&](size_t robot, std::span<const Traveller> robots) {
    UpdateTerrainFor(robots, map, 0.8, {}, terrain);
    return IsOpen(RoadsFor(fleet[robot], {}, terrain, {}), door);
  };
  EXPECT_TRUE(is_open_to(0, fleet));
  EXPECT_FALSE(is_open_to(1, fleet));
  EXPECT_FALSE(is_open_to(1, {&fleet[1], 1}));
  map.obstacles.clear();
  EXPECT_TRUE(is_open_to(1, {&fleet[1], 1}));
}

class ReportedObstacles : public testing::Test {
 protected:
  // Every robot starts at (1, 2), and is still there at its first keyframe but for 0.1 m at most.
  void Report(const std::string& robot, double height_m, const ObstacleReport& report) {
    Hello hello = SampleHello(robot, 1);
    hello.capabilities.height_m = height_m;
    const TrackId track = mapper_.AddTrack(hello);
    Keyframe keyframe = SampleKeyframe(mapper_.LastSequence(track) + 1);
    keyframe.local_from_submap = keyframe.submap_from_body = Pose2();
    keyframe.obstacles = report;
    ASSERT_TRUE(mapper_.AddKeyframe(track, keyframe).ok());
  }

  std::vector<ObstacleCell> Cells() { return mapper_.Snapshot(1)->obstacles; }

  Mapper mapper_{MapperOptions{}};
  Polygon table_ = {{0.5, 0}, {1.5, 0}, {1.5, 0.5}, {0.5, 0.5}};  // 200 cells.
};

TEST_F(ReportedObstacles, AreDrawnBesideTheLidarsMapAndVoidedByALaterReport) {
  Report("a", 1.4, {.obstacles = {{table_, 0.7}}});
  ASSERT_EQ(Cells().size(), 200);
  EXPECT_NEAR(Cells()[0].headroom_m, 0.7, 1e-9);
  const OccupancyGrid& grid = mapper_.Snapshot(1)->grid;
  EXPECT_EQ(grid[grid.layout().CellAt({2, 2.25})], Occupancy::kFree);
  Report("a", 1.4, {.clear = {{{0, -1}, {1, -1}, {1, 1}, {0, 1}}}});
  EXPECT_EQ(Cells().size(), 100);
}

TEST_F(ReportedObstacles, AreNotVoidedByARobotThatIsLowerThanThey) {
  Report("tall", 1.4, {.obstacles = {{table_, 0.7}}});
  Report("low", 0.4, {.clear = {table_}});
  EXPECT_EQ(Cells().size(), 200);
}

TEST_F(ReportedObstacles, IncludeOneThatIsThinnerThanACell) {
  Report("a", 1.4, {.obstacles = {{{{0.51, 0.001}, {0.99, 0.001}, {0.99, 0.01}, {0.51, 0.01}}}}});
  EXPECT_EQ(Cells().size(), 10);
}

TEST(ObstacleLayer, MovesWithTheSubmaps) {
  Atlas atlas{.tracks = {{.robot = "a"}}};
  ASSERT_TRUE(atlas.Add(0, {.sequence = 1, .obstacles = {.obstacles = {{{{1, 0}, {2, 0}, {2, 1}, {1, 1}}}}}}).ok());
  const std::vector<ObstacleSighting> log = {{}};
  ObstacleLayer layer(1, 1);
  ASSERT_TRUE(layer.Update(atlas, log));
  EXPECT_FALSE(layer.Update(atlas, log));
  atlas.Place(std::vector{Pose2(-5, 0, kPi / 2)});
  ASSERT_TRUE(layer.Update(atlas, log));
  ASSERT_EQ(layer.cells().size(), 1);
  EXPECT_EQ(layer.cells()[0].centre, Point2(-5.5, 1.5));
}

}  // namespace
}  // namespace covey
