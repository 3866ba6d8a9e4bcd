#include "server/coordinator.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "shared/grid/distance_transform.h"
#include "shared/search/grid_search.h"
#include "tests/server/simulated_site.h"
#include "tests/support/public_data.h"

namespace covey {
namespace {

using testing::HasSubstr;

// Three rooms, no one of which can be seen whole from outside it.
World Flat() {
  return WorldFromAscii({"########################",  //
                         "#.......#......#.......#",  //
                         "#.......#......#.......#",  //
                         "#.......#......#..##...#",  //
                         "#.......#......#.......#",  //
                         "#.......#......#.......#",  //
                         "#####..######..#..######",  //
                         "#......................#",  //
                         "#......................#",  //
                         "#......................#",  //
                         "########################"});
}

void ExpectFlatIsMapped(SimulatedSite& site) {
  for (const Point2& corner : {Point2(0.9, 2.9), Point2(0.9, 4.6), Point2(4.9, 2.9), Point2(11.1, 2.9),
                               Point2(11.1, 4.6), Point2(11.1, 0.9)}) {
    EXPECT_EQ(site.At(corner), Occupancy::kFree) << corner.transpose();
  }
}

World OpenField() { return {.floor = OccupancyGrid({{-50, -50}, 0.1, 1000, 1000}, Occupancy::kFree)}; }

SiteRobot Stranger(double x, double y, double yaw = 0) { return {Pose2(x, y, yaw), /*knows_start=*/false}; }

Grid<uint8_t> SolidCells(const OccupancyGrid& floor) {
  Grid<uint8_t> solid(floor.layout());
  std::ranges::transform(floor.cells(), solid.cells().begin(), [](Occupancy cell) { return cell != Occupancy::kFree; });
  return solid;
}

// How often a path gives up half a metre or more of the way that it was going.
int TurnsBackAlongX(const std::vector<StampedPose>& path) {
  int legs = 0;
  double direction = 0;
  double furthest_x = path.front().pose.x();
  for (const StampedPose& stamped : path) {
    const double beyond_m = stamped.pose.x() - furthest_x;
    if (beyond_m * direction <= 0 && std::abs(beyond_m) > 0.5) {
      direction = std::copysign(1, beyond_m);
      ++legs;
    }
    if (beyond_m * direction > 0) furthest_x = stamped.pose.x();
  }
  return legs - 1;
}

TEST(ExploreMission, MapsEveryRoomAndSaysWhyItEnded) {
  for (const Strategy strategy : {Strategy::kClassic, Strategy::kNearest}) {
    SimulatedSite site(Flat(), {RobotAt(1, 1.2), RobotAt(2, 1.2)});
    site.Submit({.strategy = strategy});
    const Mission mission = site.Finish(120);
    EXPECT_EQ(mission.state, MissionState::kComplete);
    EXPECT_EQ(mission.reason, "no frontier is left");
    EXPECT_NEAR(mission.explored_m2, 170 * 0.25, 4);  // The characters of floor, less a rim along the walls.
    ExpectFlatIsMapped(site);
  }
}

TEST(ExploreMission, EndsOnlyAfterTheLastPassOfMapping) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  site.Submit();
  ASSERT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_TRUE(site.coordinator().mapper().idle());
  EXPECT_EQ(site.events().back().kind, "mission_ended");
  EXPECT_EQ(site.events().rbegin()[1].kind, "last_pass");
}

TEST(ExploreMission, TurnsANarrowLidarToLook) {
  SiteRobot robot = RobotAt(1, 1.2);
  robot.profile.lidars[0].fov = Radians(180);
  SimulatedSite site(Flat(), {robot});
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  ExpectFlatIsMapped(site);
}

// Unknown space shows through a fence whose gaps are 0.2 m wide.
TEST(ExploreMission, FinishesAtAFenceAndListsWhatIsBeyondIt) {
  World world = {.floor = OccupancyGrid({.width = 400, .height = 100}, Occupancy::kFree)};
  for (int post = 0; post <= 16; ++post) {
    world.shapes.push_back({.world_from_shape = Pose2(4, 0.3 * post, 0), .outline = Footprint::Rectangle(0.1, 0.1)});
  }
  SimulatedSite site(std::move(world), {RobotAt(1, 1), RobotAt(1, 2)});
  site.Submit();
  const Mission mission = site.Finish(90);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_THAT(mission.reason, HasSubstr("out of reach"));
  ASSERT_FALSE(mission.unreached.empty());
  for (const UnreachedPlace& place : mission.unreached) {
    EXPECT_GT(place.position.x(), 4);
    EXPECT_FALSE(place.reason.empty());
  }
}

// There is no map at first, since the lidar is slow to start.
TEST(ExploreMission, WaitsForTheFirstMap) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  site.Set(0, SimulatedSite::Condition::kBlind);
  site.Submit();
  EXPECT_EQ(site.Finish(30).state, MissionState::kRunning);
  site.Set(0, SimulatedSite::Condition::kSound);
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  ExpectFlatIsMapped(site);
}

// The robot starts in the middle of a corridor, with a frontier as good at each end.
TEST(ExploreMission, DoesNotSwingBetweenEqualFrontiers) {
  for (const Strategy strategy : {Strategy::kClassic, Strategy::kNearest}) {
    SimulatedSite site({.floor = OccupancyGrid({.width = 600, .height = 40}, Occupancy::kFree)},
                       {RobotAt(15, 1, kPi / 2)});
    site.Submit({.strategy = strategy});
    EXPECT_EQ(site.Finish().state, MissionState::kComplete);
    EXPECT_EQ(TurnsBackAlongX(site.simulator().Truth().at("robot1")), 1);
    EXPECT_EQ(site.At({0.3, 1}), Occupancy::kFree);
    EXPECT_EQ(site.At({29.7, 1}), Occupancy::kFree);
  }
}

TEST(ExploreMission, LooksAheadByDefaultAndDoesNotSwingEither) {
  SimulatedSite site({.floor = OccupancyGrid({.width = 600, .height = 40}, Occupancy::kFree)},
                     {RobotAt(15, 1, kPi / 2)});
  site.Submit();
  EXPECT_EQ(ExplorationOptions().strategy, Strategy::kLookahead);
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(TurnsBackAlongX(site.simulator().Truth().at("robot1")), 1);
}

// No wall ends this world, and the first frontier is a ring around the robots.
TEST(ExploreMission, CoversItsBoundaryAndStaysInsideIt) {
  const Polygon boundary = {{-3, -3}, {16, -3}, {16, 14}, {10, 14}, {10, 3}, {-3, 3}};
  SimulatedSite site(OpenField(), {RobotAt(0, 0), RobotAt(0, 1)});
  site.Submit({.boundary = boundary});
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_TRUE(mission.unreached.empty());
  for (const Point2& corner : {Point2(-2.5, -2.5), Point2(15.5, -2.5), Point2(15.5, 13.5), Point2(10.5, 13.5)}) {
    EXPECT_EQ(site.At(corner), Occupancy::kFree) << corner.transpose();
  }
  // With no walls to match, a robot knows where it is only by its wheels.
  for (const auto& [name, path] : site.coordinator().mapper().TrajectoriesIn(1)) {
    for (const StampedPose& stamped : path) ASSERT_TRUE(Contains(boundary, stamped.pose.position())) << name;
  }
}

TEST(ExploreMission, FailsWhenItsBoundaryIsOutOfSight) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  site.Submit({.boundary = {{50, 50}, {60, 50}, {60, 60}}});
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, HasSubstr("boundary"));
}

TEST(ExploreMission, StopsTheRobotsAtItsTimeLimitAndListsWhatIsLeft) {
  SimulatedSite site(OpenField(), {RobotAt(0, 0)});
  site.Submit({.time_limit_s = 10});
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kTimeout);
  EXPECT_NEAR(mission.elapsed_s, 10, 0.11);
  ASSERT_FALSE(mission.unreached.empty());
  EXPECT_EQ(mission.unreached[0].reason, "time ran out");
  const Pose2 at_end = site.simulator().world_from_body(0);
  site.RunFor(5);
  EXPECT_LT(Distance(at_end, site.simulator().world_from_body(0)), 0.3);
}

TEST(ExploreMission, IsFinishedByTheOthersWhenARobotDiesHoldingAGoal) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2), RobotAt(2, 0.8)});
  site.Submit();
  site.RunUntil([&] { return site.coordinator().Robots()[1].goal.has_value(); }, 5);
  site.Set(1, SimulatedSite::Condition::kDead);
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  ExpectFlatIsMapped(site);
}

World TwoHalls() {
  return WorldFromAscii({"######################",  //
                         "#.......#............#",  //
                         "#.......#............#",  //
                         "#####...#########....#",  //
                         "#.......#............#",  //
                         "#.......#............#",  //
                         "######################"},
                        0.6);
}

TEST(ExploreMission, WaitsForTheOnlyRobotOfAMapToComeBack) {
  SimulatedSite site(TwoHalls(), {RobotAt(1.2, 1.2), Stranger(6, 1.2)});
  site.Submit();
  site.RunUntil([&] { return site.coordinator().Robots()[1].goal.has_value(); }, 5);
  site.Set(1, SimulatedSite::Condition::kDead);
  EXPECT_EQ(site.Finish(60).state, MissionState::kRunning);
  EXPECT_EQ(site.CountEvents("mission_waiting"), 1);
  site.Set(1, SimulatedSite::Condition::kSound);
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.At({0, 1.8}, 1), Occupancy::kFree);
}

TEST(ExploreMission, FailsAndListsWhatIsLeftOfAMapWhoseRobotStaysAway) {
  SimulatedSite site(TwoHalls(), {RobotAt(1.2, 1.2), Stranger(6, 1.2)});
  site.Submit();
  site.RunUntil([&] { return site.coordinator().Robots()[1].goal.has_value(); }, 5);
  site.Set(1, SimulatedSite::Condition::kDead);
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, HasSubstr("map 2 lost its robots"));
  EXPECT_GT(std::ranges::count(mission.unreached, "no robot was left in its map", &UnreachedPlace::reason), 0);
}

TEST(ExploreMission, KeepsItsBoundaryInTheMapThatHasAStartEvenWithNoRobotThere) {
  SimulatedSite site(TwoHalls(), {Stranger(6, 1.2), RobotAt(1.2, 1.2)});
  site.RunFor(1);
  site.Set(1, SimulatedSite::Condition::kDead);
  site.RunFor(6);
  site.Submit({.boundary = {{-9, -9}, {9, -9}, {9, 9}, {-9, 9}}});
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, HasSubstr("boundary's map; map 2 had no robot"));
  EXPECT_LT(site.coordinator().Robots()[0].distance_m, 0.1);
}

TEST(ExploreMission, IsFinishedByTheOthersWhenARobotsKeyframesAreRefused) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  Coordinator& coordinator = site.coordinator();
  const Hello hello{.robot = "refused", .boot = 1};
  ASSERT_TRUE(coordinator.Connect(hello).ok());
  coordinator.NoteRefusal(hello.robot, coordinator.AddTrack(hello), "a gap");
  site.Submit();
  const auto has_ended = [&] {
    EXPECT_TRUE(coordinator.Receive(hello.robot, {.time_s = site.simulator().time_s(), .last_keyframe = 9}).ok());
    return HasEnded(site.mission().state);
  };
  site.RunUntil(has_ended, 200);
  EXPECT_EQ(site.mission().state, MissionState::kComplete);
  ExpectFlatIsMapped(site);
}

TEST(ExploreMission, ExploresEachMapOfRobotsThatNeverMeet) {
  SimulatedSite site(TwoHalls(), {RobotAt(1.2, 1.2), Stranger(6, 1.2)});
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.coordinator().mapper().MapIds().size(), 2);
  EXPECT_EQ(site.At({1, 3}, 0), Occupancy::kFree);
  EXPECT_EQ(site.At({0, 1.8}, 1), Occupancy::kFree);  // Its map's origin is where it started.
}

// 16 m by 8 m. Turned half round it is the same again, so only robots that meet can tell how their maps of it fit.
std::vector<std::string> Ring() {
  return {"####################",  //
          "#.........#........#",  //
          "#..................#",  //
          "#..##.###########..#",  //
          "#..##.###########..#",  //
          "#..###########.##..#",  //
          "#..###########.##..#",  //
          "#..................#",  //
          "#........#.........#",  //
          "####################"};
}

TEST(ExploreMission, CarriesOnWhenTwoMapsJoin) {
  SimulatedSite site(WorldFromAscii(Ring(), 0.8), {RobotAt(1.6, 1.6), Stranger(14.4, 6.4, kPi)});
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  ASSERT_EQ(site.coordinator().mapper().MapIds().size(), 1);
  EXPECT_LT(Distance(site.coordinator().Robots()[1].map_from_body, site.simulator().world_from_body(1)), 0.2);
}

TEST(Rendezvous, LooksForTheOtherRobotBeforeBelievingThatTwinBuildingsAreOne) {
  std::vector<std::string> twins = Ring();
  for (std::string& row : twins) row += row;
  SimulatedSite site(WorldFromAscii(twins, 0.8), {RobotAt(1.6, 1.6), Stranger(30.4, 6.4, kPi)});
  site.Submit();
  EXPECT_EQ(site.Finish(400).state, MissionState::kComplete);
  EXPECT_GT(site.CountEvents("meeting"), 0);
  EXPECT_EQ(site.coordinator().mapper().MapIds().size(), 2);
}

using PublicMap = PublicDataTest;

TEST_F(PublicMap, TheRrtsAloneExploreAHouse) {
  const World world = LoadWorld(Data("maps/aws_house/map.yaml")).value();
  const std::vector<SiteRobot> robots = {RobotAt(-8.07, -2.92), RobotAt(-7.22, -2.62, 1.55),
                                         RobotAt(-8.57, -2.17, -1.36)};
  SimulatedSite site(world, robots, {.exploration = {.sweep = false}});
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);

  // The floor is wherever the robot's middle can be, with 0.1 m to spare.
  const CostGrid fits = Inflate(DistanceTransform(SolidCells(world.floor), 1), {.blocked_m = 0.3});
  const CostField floor = CostField::Flood(fits, fits.layout().CellAt(robots[0].world_from_start.position()));
  int cells = 0;
  int mapped = 0;
  for (size_t i = 0; i < fits.cells().size(); ++i) {
    const Cell cell = fits.layout().CellOf(i);
    if (!floor.Reaches(cell)) continue;
    ++cells;
    mapped += static_cast<int>(site.At(fits.layout().CentreOf(cell)) == Occupancy::kFree);
  }
  EXPECT_GT(cells, 0);
  EXPECT_GE(mapped, 0.95 * cells);
}

TEST(Coordinator, StopsTheRobotsOfACancelledMissionAndGoesOnToTheNext) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  site.Submit();
  site.RunFor(3);
  ASSERT_TRUE(site.coordinator().Robots()[0].goal);
  ASSERT_TRUE(site.coordinator().Cancel(site.mission().id).ok());
  site.RunFor(3);
  EXPECT_FALSE(site.coordinator().Robots()[0].goal);
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  ExpectFlatIsMapped(site);
}

TEST(Coordinator, PlansNothingWithoutAMission) {
  SimulatedSite site(Flat(), {RobotAt(1, 1.2)});
  site.RunFor(5);
  EXPECT_EQ(std::ranges::count(site.job_kinds(), "exploration"), 0);
  EXPECT_EQ(site.coordinator().Robots()[0].map, 1);
}

}  // namespace
}  // namespace covey
