// Whole missions in a saved map.
#include <gmock/gmock.h>

#include <algorithm>

#include "shared/config/profile_file.h"
#include "tests/server/simulated_site.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// 16 m by 7 m, and like itself under no turn.
World Apartment() {
  return WorldFromAscii({
      "################################",
      "#.......#..........#...........#",
      "#.......#..........#......##...#",
      "#..#....#..........#......##...#",
      "#..............................#",
      "#..............................#",
      "#..............................#",
      "#.......#....###...#...........#",
      "#####...#....###...#####...#####",
      "#.......#..........#...........#",
      "#..................#...........#",
      "#..................#...........#",
      "#..................#.........###",
      "################################",
  });
}

Shape WallAt(double x, double y, double length_m, double width_m) {
  return {.world_from_shape = {x, y, 0}, .outline = Footprint::Rectangle(length_m, width_m)};
}

MissionSpec GotoSpec(const Point2& place) { return {.task = Task::kGoto, .destinations = {{.position = place}}}; }

MissionSpec PatrolSpec(const std::vector<Point2>& places, int laps) {
  MissionSpec spec{.task = Task::kPatrol, .patrol = {.laps = laps}};
  for (const Point2& place : places) spec.destinations.push_back({.position = place});
  return spec;
}

double BeliefErrorM(const SimulatedSite& site, size_t robot = 0) {
  const std::optional<Pose2> belief = site.agent(robot).map_from_body();
  return belief ? Distance(*belief, site.simulator().world_from_body(robot)) : HUGE_VAL;
}

bool HasWallNear(const FloorPlan& plan, const Point2& point) {
  return std::ranges::any_of(std::array{-0.05, 0.0, 0.05},
                             [&](double dx) { return plan.At(point + Point2(dx, 0)) == Occupancy::kOccupied; });
}

TEST(InSavedMap, ARobotWithNoHintFindsItselfAndReachesANamedPlace) {
  SimulatedSite site(Apartment(), {{{2.8, 5.5, 2}, false}});
  site.Use({Apartment().floor});
  ASSERT_TRUE(site.coordinator().EditNotes("", {.place = NamedPlace{"desk", {12, 1.5}, 1}}).ok());
  site.Submit({.task = Task::kGoto, .destinations = {{.place = "desk"}}});
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_LT(Distance(site.simulator().world_from_body(0), Pose2(12, 1.5, 0)), 0.2);
  EXPECT_NEAR(site.simulator().world_from_body(0).yaw(), 1, 0.2);
  EXPECT_LT(BeliefErrorM(site), 0.05);
}

TEST(InSavedMap, AHintThatTheWallsContradictIsOverruled) {
  World world = Apartment();
  OccupancyGrid shifted({{-5, 1}, 0.05, world.floor.width(), world.floor.height()});
  std::ranges::copy(world.floor.cells(), shifted.cells().begin());
  SimulatedSite site(world, {{{7, 5, 0}}});
  site.Use({shifted});
  site.RunFor(10);
  const Point2 believed = site.agent(0).map_from_body().value_or(Pose2(99, 99, 0)).position();
  EXPECT_LT((believed - site.PositionOf(0) - Point2(-5, 1)).norm(), 0.05);
}

TEST(InSavedMap, InARoomThatIsItsOwnTwinARobotStaysUnsureAndCareful) {
  const World world = WorldFromAscii({"########", "#......#", "#......#", "#......#", "########"}, 1);
  SimulatedSite site(world, {{{2, 2, 0}, false}});
  site.Use({world.floor});
  site.Submit(GotoSpec({6, 3}));
  Point2 last = site.PositionOf(0);
  double driven_m = 0;
  site.RunUntil(
      [&] {
        const double step_m = site.DistanceTo(last);
        EXPECT_LE(step_m / Simulator::kStepS, 0.33);
        driven_m += step_m;
        last = site.PositionOf(0);
        return site.agent(0).map_from_body() || HasEnded(site.mission().state);
      },
      200);
  EXPECT_FALSE(site.agent(0).map_from_body());
  EXPECT_TRUE(site.coordinator().Robots().front().unsure);
  EXPECT_THAT(driven_m, testing::AllOf(testing::Gt(3), testing::Lt(35)));
  EXPECT_THAT(site.mission().reason, testing::HasSubstr("has not found itself"));
}

TEST(InSavedMap, ARobotThatIsCarriedNoticesStopsAndFindsItself) {
  for (const Pose2& set_down : {Pose2(13, 1.5, 2), Pose2(2, 1.2, -1), Pose2(7, 5.5, 0)}) {
    SimulatedSite site(Apartment(), {{{1, 4.2, 0}}});
    site.Use({Apartment().floor});
    site.Submit(GotoSpec({14.5, 4}));
    site.RunFor(5);
    ASSERT_TRUE(site.simulator().Carry(0, set_down).ok());
    site.RunFor(0.25);
    EXPECT_TRUE(site.coordinator().Robots().front().unsure);
    site.RunFor(0.7);
    EXPECT_LT(Distance(site.simulator().world_from_body(0), set_down), 0.25);
    EXPECT_EQ(site.Finish().state, MissionState::kComplete);
    EXPECT_LT(site.DistanceTo({14.5, 4}, 0), 0.2);

    const FloorPlan truth{Apartment().floor};
    const OccupancyGrid& drawn = site.coordinator().mapper().Snapshot(kFirstSavedMapId)->grid;
    for (size_t i = 0; i < drawn.cells().size(); ++i) {
      const Point2 centre = drawn.layout().CentreOf(drawn.layout().CellOf(i));
      const bool is_open =
          std::ranges::all_of(std::array{Point2(1, 1), Point2(1, -1), Point2(-1, 1), Point2(-1, -1)},
                              [&](const Point2& way) { return truth.At(centre + 0.2 * way) == Occupancy::kFree; });
      ASSERT_FALSE(is_open && drawn.cells()[i] == Occupancy::kOccupied) << centre.transpose();
    }
  }
}

TEST(InSavedMap, QueuedGoalsGoToTheNearestFreeRobot) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}, {{14, 4.2, 3}}});
  site.Use({Apartment().floor});
  Coordinator& server = site.coordinator();
  site.RunFor(1);
  const MissionId east = Must(server.Submit(GotoSpec({12.5, 1.2})));
  const MissionId west = Must(server.Submit(GotoSpec({7, 1.2})));
  site.Submit(GotoSpec({11, 6}));
  site.RunFor(2);
  EXPECT_EQ(Must(server.FindMission(east)).spec.destinations[0].robot, "robot2");
  EXPECT_EQ(Must(server.FindMission(west)).spec.destinations[0].robot, "robot1");
  EXPECT_EQ(site.mission().state, MissionState::kQueued);
  const Mission last = site.Finish();
  EXPECT_EQ(last.state, MissionState::kComplete);
  EXPECT_EQ(last.spec.destinations[0].robot, "robot2");
  EXPECT_EQ(Must(server.FindMission(west)).state, MissionState::kComplete);
}

TEST(InSavedMap, APatrolGoesOnBesideOtherMissionsUntilItIsCancelled) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}, {{14, 4.2, 3}}});
  site.Use({Apartment().floor});
  const MissionId patrol = Must(site.coordinator().Submit(PatrolSpec({{3, 4.2}, {12, 4.2}}, 0)));
  site.Submit(GotoSpec({1, 1.2}));
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  site.RunFor(60);
  EXPECT_GE(Must(site.coordinator().FindMission(patrol)).spec.patrol.visits, 4);

  ASSERT_TRUE(site.coordinator().SetPaused(patrol, true).ok());
  site.RunFor(2);
  const Point2 paused_at = site.PositionOf(0);
  site.RunFor(5);
  EXPECT_LT(site.DistanceTo(paused_at), 0.01);
  ASSERT_TRUE(site.coordinator().SetPaused(patrol, false).ok());
  site.RunFor(8);
  EXPECT_GT(site.DistanceTo(paused_at), 0.3);
  ASSERT_TRUE(site.coordinator().Cancel(patrol).ok());
  site.RunFor(2);
  EXPECT_EQ(site.coordinator().Robots().front().goal_state, GoalState::kNone);
}

TEST(InSavedMap, TheMapsZonesBindAMissionThatDoesNotNameThem) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}});
  site.Use({Apartment().floor});
  const Polygon shut = Box(3.5, 3, 5, 6);
  const Polygon slow = Box(10, 3, 12, 7);
  ASSERT_TRUE(site.coordinator().EditNotes("", {.zone = NamedZone{"door", shut}}).ok());
  ASSERT_TRUE(site.coordinator().EditNotes("", {.zone = NamedZone{"canteen", slow, 0.15}}).ok());
  EXPECT_THAT(site.coordinator().Submit(GotoSpec({4, 4})).status().message(), testing::HasSubstr("keep-out zone door"));
  site.Submit(GotoSpec({14, 4.2}));
  Point2 last = site.PositionOf(0);
  double fastest_in_zone = 0;
  site.RunUntil(
      [&] {
        EXPECT_GT(SignedDistance(shut, site.PositionOf(0)), 0.18);
        if (Contains(slow, last))
          fastest_in_zone = std::max(fastest_in_zone, site.DistanceTo(last) / Simulator::kStepS);
        last = site.PositionOf(0);
        return HasEnded(site.mission().state);
      },
      200);
  EXPECT_EQ(site.mission().state, MissionState::kComplete);
  EXPECT_THAT(site.mission().spec.keep_out, testing::IsEmpty());
  EXPECT_NEAR(fastest_in_zone, 0.15, 0.015);
}

TEST(InSavedMap, OneMissionShowsAWallWhereItHasMovedTo) {
  World world = Apartment();
  world.shapes = {WallAt(6, 5.75, 0.2, 1.5), WallAt(7.5, 5.75, 0.2, 1.5)};
  world.shapes[0].until_s = world.shapes[1].from_s = 200;
  SimulatedSite site(world, {{{2, 4.2, 0}}});
  site.Submit({.return_home = true, .save_as = "flat"});
  EXPECT_THAT(site.Finish(190).reason, testing::HasSubstr("saved as flat@1"));
  site.RunFor(201 - site.simulator().time_s());
  site.Submit({});
  EXPECT_THAT(site.Finish().reason, testing::HasSubstr("saved as flat@2"));

  ASSERT_EQ(site.saved().size(), 2);
  const FloorPlan& before = *site.saved()[0].plan;
  const FloorPlan& after = *site.saved()[1].plan;
  EXPECT_EQ(site.saved()[1].about.parent, 1);
  for (const double y : {5.3, 5.75, 6.2}) {
    EXPECT_TRUE(HasWallNear(before, {5.9, y}));
    EXPECT_EQ(before.At({7.5, y}), Occupancy::kFree);
    for (const double x : {5.9, 6.0, 6.1}) EXPECT_EQ(after.At({x, y}), Occupancy::kFree);
    EXPECT_TRUE(HasWallNear(after, {7.4, y}));
    EXPECT_NE(after.At({7.5, y}), Occupancy::kFree);
  }
  EXPECT_NEAR(site.saved()[1].about.free_m2, site.saved()[0].about.free_m2, 1);
}

TEST(InSavedMap, ExploringExtendsAMapOfHalfTheBuilding) {
  for (const bool extend_only : {false, true}) {
    FloorPlan half{Apartment().floor};
    for (size_t i = 0; i < half.grid.cells().size(); ++i) {
      if (half.grid.layout().CellOf(i).x > 150) half.grid.cells()[i] = Occupancy::kUnknown;
    }
    SimulatedSite site(Apartment(), {{{2.8, 5.5, 0}, false}});
    site.Use(half);
    site.Submit({.extend_only = extend_only});
    EXPECT_EQ(site.Finish().state, MissionState::kComplete);
    ASSERT_EQ(site.saved().size(), 2);
    EXPECT_NEAR(site.saved()[1].about.free_m2, FreeAreaOf(Apartment().floor), 5);
    EXPECT_TRUE(HasWallNear(*site.saved()[1].plan, {15.5, 4}));
    EXPECT_EQ(site.saved()[1].plan->At({15.35, 4}), Occupancy::kFree);
  }
}

TEST(InSavedMap, TenLapsLeaveAGraphAtMostTwiceThatOfOne) {
  for (const bool is_saved : {false, true}) {
    SimulatedSite site(Apartment(), {{{2, 4.2, 0}}}, {.retention = {.pass_keyframes = 50}});
    if (is_saved) site.Use({Apartment().floor});
    const std::vector<Point2> round{{12.5, 1.5}, {7, 1.2}, {2, 4.2}};
    site.Submit(PatrolSpec(round, 1));
    ASSERT_EQ(site.Finish().state, MissionState::kComplete);
    Mapper& mapper = site.coordinator().mapper();
    const MapInfo one = mapper.Describe(mapper.MapIds().front());
    site.Submit(PatrolSpec(round, 9));
    EXPECT_EQ(site.Finish(1000).reason, "patrolled 9 laps");
    const MapInfo ten = mapper.Describe(one.id);
    EXPECT_LE(ten.submaps, 2 * one.submaps);
    EXPECT_LE(ten.loops, 2 * one.loops + 4);
    EXPECT_LT(mapper.TrajectoriesIn(one.id).at("robot1").size(), mapper.counts().keyframes / 3) << is_saved;
    EXPECT_LT(BeliefErrorM(site), 0.05);
  }
}

TEST(InSavedMap, TenSurveysLeaveAGraphAtMostTwiceThatOfOne) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}});
  for (int pass = 0; pass < 10; ++pass) {
    site.Submit({.save_as = "flat"});
    ASSERT_EQ(site.Finish().state, MissionState::kComplete);
  }
  ASSERT_EQ(site.saved().size(), 10);
  EXPECT_LE(site.saved().back().graph.vertices.size(), 2 * site.saved().front().graph.vertices.size());
  EXPECT_NEAR(site.saved().back().about.free_m2, site.saved().front().about.free_m2, 1);
  EXPECT_LT(BeliefErrorM(site), 0.05);
}

TEST(InSavedMap, TheMapCannotChangeUnderAMissionAndUnsavedWorkIsKept) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}});
  site.Submit(GotoSpec({14, 4.2}));
  site.RunFor(3);
  EXPECT_TRUE(absl::IsFailedPrecondition(site.coordinator().ImportMap("other", {Apartment().floor}, true).status()));
  EXPECT_THAT(site.coordinator().library().List().versions, testing::IsEmpty());
  site.Finish();
  site.Use({Apartment().floor});
  EXPECT_GT(Must(site.coordinator().library().Find({"autosave"})).free_m2, 40);

  site.RunFor(3);
  ASSERT_TRUE(site.coordinator().UseMap({}, nullptr).ok());
  site.Submit({});
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_NEAR(site.mission().explored_m2, FreeAreaOf(Apartment().floor), 8);
}

TEST(InSavedMap, WhatARobotSawBeforeItRestartedNeitherComesBackNorMakesAMap) {
  World world = Apartment();
  world.shapes = {WallAt(3, 5.75, 0.2, 1.5)};
  world.shapes[0].until_s = 150;
  SimulatedSite site(world, {{{2, 4.2, 0}}});
  site.Submit({.return_home = true, .save_as = "flat"});
  ASSERT_EQ(site.Finish(145).state, MissionState::kComplete);
  site.RunFor(149.9 - site.simulator().time_s());
  site.Reboot(0);
  site.RunFor(5);
  site.Submit({});
  ASSERT_EQ(site.Finish().state, MissionState::kComplete);
  ASSERT_TRUE(site.coordinator().SaveMap("", true).ok());
  EXPECT_FALSE(HasWallNear(*site.coordinator().library().in_use()->plan, {2.9, 5.75}));

  ASSERT_TRUE(site.coordinator().UseMap({}, nullptr).ok());
  site.Submit({.save_as = "fresh"});
  EXPECT_EQ(site.Finish().reason, "no frontier is left; saved as fresh@1");
  EXPECT_NEAR(site.saved().back().about.free_m2, FreeAreaOf(Apartment().floor), 8);
}

TEST(InSavedMap, ACopyUnderANewNameKeepsTheZones) {
  SimulatedSite site(Apartment(), {{{2, 4.2, 0}}});
  site.Use({Apartment().floor});
  ASSERT_TRUE(site.coordinator().EditNotes("", {.zone = NamedZone{"stairs", Box(5, 1, 6, 2)}}).ok());
  ASSERT_TRUE(site.coordinator().SaveMap("copy", true).ok());
  EXPECT_THAT(site.coordinator().Submit(GotoSpec({5.5, 1.5})).status().message(), testing::HasSubstr("stairs"));
}

TEST(ByHand, ARobotMapsStopsShortOfAWallAndStopsWhenCommandsCease) {
  SimulatedSite site(Apartment(), {{{1, 4.2, 0}}});
  const auto drive = [&](double seconds) {
    site.RunUntil([&] { return !site.coordinator().Drive("robot1", {.vx = 0.5}).ok(); }, seconds);
  };
  site.RunFor(0.5);
  drive(4);
  const double let_go_at = site.PositionOf(0).x();
  EXPECT_GT(let_go_at, 2.5);
  site.RunFor(5);
  EXPECT_LT(site.PositionOf(0).x() - let_go_at, 0.5 * 0.6 + 0.125 + 0.05);  // The time-out and the delay, then braking.
  EXPECT_FALSE(site.coordinator().Robots().front().by_hand);
  EXPECT_EQ(site.At({14, 4.2}), Occupancy::kUnknown);
  drive(40);
  EXPECT_THAT(site.PositionOf(0).x(), testing::AllOf(testing::Gt(15), testing::Lt(15.32)));
  EXPECT_EQ(site.At({14, 4.2}), Occupancy::kFree);
}

// An L, 5 m wide, in a field with nothing but a van on it. GNSS jumps every 40 s, and is out from 40 s to 60 s.
TEST(DrawnRoad, ACarKeepsToItByGnssAndDoesNotEraseIt) {
  World field = WorldFromAscii(std::vector<std::string>(14, std::string(20, '.')), 5);
  field.shapes = {WallAt(45, 26.2, 4.5, 1.8)};
  SimulatorOptions simulation;
  simulation.gnss.outage_every_s = 60;
  FloorPlan road{OccupancyGrid({{20, 20}, 0.25, 240, 120}), 0, simulation.gnss.origin, true};
  for (size_t i = 0; i < road.grid.cells().size(); ++i) {
    const Point2 at = road.grid.layout().CentreOf(road.grid.layout().CellOf(i));
    if (at.y() > 25 && at.x() < 75 && (at.y() < 30 || at.x() > 70)) road.grid.cells()[i] = Occupancy::kFree;
  }
  const RobotProfile car = Must(LoadRobotProfile("mainbot"));
  SimulatedSite site(field, {{{23, 27.5, 0}, false, car}}, {}, simulation);
  site.Use(road);
  site.Submit(GotoSpec({72.5, 46}));
  site.RunFor(3);
  site.RunUntil(
      [&] {
        EXPECT_LT(BeliefErrorM(site), 0.3 + 0.1);  // The truth is a step ahead.
        for (const Point2& corner : car.footprint.corners) {
          EXPECT_EQ(road.At(site.simulator().world_from_body(0) * corner), Occupancy::kFree);
        }
        return HasEnded(site.mission().state) || testing::Test::HasFailure();
      },
      200);
  EXPECT_EQ(site.mission().state, MissionState::kComplete);
  EXPECT_GT(site.simulator().time_s(), 60);
  EXPECT_NE(site.At({50, 32}), Occupancy::kFree);
  ASSERT_TRUE(site.coordinator().SaveMap("", true).ok());
  EXPECT_EQ(site.coordinator().library().in_use()->plan->At({50, 30.02}), Occupancy::kOccupied);
}

}  // namespace
}  // namespace covey
