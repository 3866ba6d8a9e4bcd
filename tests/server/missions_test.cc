#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "shared/config/profile_file.h"
#include "tests/server/simulated_site.h"

namespace covey {
namespace {

// Two halls, joined by a lane 0.8 m wide, and a cupboard with no door.
World HallsAndLane() {
  return WorldFromAscii({"###############",  //
                         "#....####...#.#",  //
                         "#....####...###",  //
                         "#.............#",  //
                         "#....####.....#",  //
                         "#....####.....#",  //
                         "###############"},
                        0.8);
}

MissionSpec Goto(std::vector<Destination> destinations) {
  return {.task = Task::kGoto, .destinations = std::move(destinations)};
}

TEST(GotoMission, ReachesAPlaceThatNobodyHasSeenAndFacesAsTold) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.5, 1.3)});
  site.Submit(Goto({{"robot1", {8, 4.2}, kPi}}));
  EXPECT_EQ(site.Finish(60).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({8, 4.2}, 0), 0.15);
  EXPECT_LT(AngleBetween(site.simulator().world_from_body(0), Pose2(0, 0, kPi)), 0.2);
  EXPECT_EQ(site.CountEvents("goal_delayed"), 0);
}

TEST(GotoMission, SaysAtOnceThatTheGoalIsInAWall) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.5, 1.3)});
  site.Submit(Goto({{"robot1", {4.1, 1.5}}}));
  const Mission mission = site.Finish(2);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("in a wall"));
  ASSERT_EQ(mission.unreached.size(), 1);
  EXPECT_EQ(mission.unreached[0].robot, "robot1");
  EXPECT_EQ(mission.unreached[0].failure, GoalFailure::kGoalInObstacle);
  EXPECT_EQ(site.coordinator().Robots()[0].goal_failure, GoalFailure::kGoalInObstacle);
  EXPECT_EQ(site.coordinator().Robots()[0].distance_m, 0);
}

TEST(GotoMission, SaysAtOnceThatAGoalOutsideAClosedRoomIsCutOff) {
  SimulatedSite site({.floor = OccupancyGrid({.width = 80, .height = 80}, Occupancy::kFree)}, {RobotAt(2, 2)});
  site.Submit(Goto({{"robot1", {9, 2}}}));
  const Mission mission = site.Finish(4);
  EXPECT_THAT(mission.reason, testing::HasSubstr("cut off"));
  ASSERT_EQ(mission.unreached.size(), 1);
  EXPECT_EQ(mission.unreached[0].failure, GoalFailure::kNoPath);
}

TEST(GotoMission, FindsThatOneGoalIsCutOffWhileAnotherRobotArrives) {
  SimulatedSite site(HallsAndLane(), {RobotAt(3, 2.8), RobotAt(1.5, 1.3)});
  site.Submit(Goto({{"robot1", {14, 2.8}}, {"robot2", {1.5, 4}}}));
  const Mission mission = site.Finish(90);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  ASSERT_EQ(mission.unreached.size(), 1);
  EXPECT_EQ(mission.unreached[0].failure, GoalFailure::kNoPath);
  EXPECT_LT(site.DistanceTo({1.5, 4}, 1), 0.15);
}

// The door opens while the robot is out of sight, down a passage that leads nowhere.
TEST(GotoMission, GoesBackToADoorThatHasOpenedBeforeItGivesUp) {
  World world = WorldFromAscii({"########",  //
                                "#......#",  //
                                "#.####.#",  //
                                "#.####.#",  //
                                "#.######",  //
                                "#...####",  //
                                "###.####",  //
                                "#...#..#",  //
                                "#......#",  //
                                "#...#..#",  //
                                "########"},
                               1);
  world.shapes.push_back(
      {.world_from_shape = Pose2(4.05, 2.5, 0), .outline = Footprint::Rectangle(0.1, 1), .until_s = 25});
  SimulatedSite site(world, {RobotAt(2, 2.5)});
  site.Submit(Goto({{"robot1", {6, 2.5}}}));
  EXPECT_EQ(site.Finish(150).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({6, 2.5}, 0), 0.15);
}

TEST(GotoMission, TakesTurnsAtALane) {
  SimulatedSite site(HallsAndLane(),
                     {RobotAt(1.5, 2), RobotAt(1.5, 3.6), RobotAt(10, 2.8, kPi), RobotAt(10, 1.4, kPi)});
  site.Submit(Goto({{"robot1", {10, 2.8}}, {"robot2", {10, 1.4}}, {"robot3", {1.5, 2}}, {"robot4", {1.5, 3.6}}}));
  EXPECT_EQ(site.Finish(120).state, MissionState::kComplete);
  EXPECT_GT(site.CountEvents("giving_way"), 0);
}

TEST(GotoMission, MovesARobotThatHasArrivedOutOfTheWayAndBack) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 2.8), RobotAt(5, 2.8)});
  site.Submit(Goto({{"robot1", {10, 1.5}}, {"robot2", {6, 2.8}}}));
  EXPECT_EQ(site.Finish(120).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({10, 1.5}, 0), 0.15);
  EXPECT_LT(site.DistanceTo({6, 2.8}, 1), 0.15);
}

// The person waits rather than walk into the robot, and there is no room to pass.
TEST(GotoMission, BacksOutOfALaneForAPerson) {
  World world = HallsAndLane();
  world.walkers.push_back({.path = {{9, 2.8}, {1.5, 2.8}}, .speed_mps = 0.5});
  SimulatedSite site(world, {RobotAt(2.5, 2)});
  site.Submit(Goto({{"robot1", {10, 1.5}}}));
  EXPECT_EQ(site.Finish(200).state, MissionState::kComplete);
}

TEST(GotoMission, SendsTheNearestOfItsRobotsAndMovesNoOther) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 1.3), RobotAt(1.3, 2.8), RobotAt(2.2, 4.2)});
  MissionSpec spec = Goto({{.position = {3.3, 4}}});
  spec.robots = {"robot1", "robot2"};
  site.Submit(spec);
  const Mission mission = site.Finish(30);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_EQ(mission.spec.destinations[0].robot, "robot2");
  EXPECT_EQ(site.coordinator().Robots()[2].distance_m, 0);
}

TEST(GotoMission, WaitsForAStoppedRobotForAsLongAsItTakes) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 1.3)});
  site.Submit(Goto({{"robot1", {3, 4}}}));
  site.RunFor(2);
  site.SetStopped("robot1", true);
  EXPECT_EQ(site.Finish(200).state, MissionState::kRunning);
  site.SetStopped("robot1", false);
  EXPECT_EQ(site.Finish(20).state, MissionState::kComplete);
  EXPECT_EQ(site.CountEvents("robot_halted"), 1);
  EXPECT_EQ(site.CountEvents("robot_resumed"), 1);
}

TEST(GotoMission, GivesUpOnARobotThatNeverComes) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 1.3)});
  site.Submit(Goto({{"absent", {3, 4}}}));
  const Mission mission = site.Finish(130);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("not connected"));
  EXPECT_EQ(site.CountEvents("mission_waiting"), 1);
}

TEST(GotoMission, GoesOnAfterARestartWithItsTimeAndItsFailures) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 1.3), RobotAt(1.3, 4)});
  Mission stored{.id = 7, .spec = Goto({{"robot1", {10, 2}}, {"robot2", {3, 4}}}), .state = MissionState::kRunning};
  stored.spec.time_limit_s = 100;
  stored.elapsed_s = 95;
  stored.unreached = {{.position = {3, 4}, .robot = "robot2", .failure = GoalFailure::kNoPath}};
  site.coordinator().Restore(stored);
  site.RunFor(6);
  const Mission mission = site.coordinator().FindMission(7).value();
  EXPECT_EQ(mission.state, MissionState::kTimeout);
  ASSERT_EQ(mission.unreached.size(), 2);
  EXPECT_EQ(mission.unreached[1].reason, "time ran out");
  EXPECT_GT(site.coordinator().Robots()[0].distance_m, 1);
  EXPECT_EQ(site.coordinator().Robots()[1].distance_m, 0);
}

TEST(GotoMission, HandsOnAGoalThatNamedNoRobotEvenAfterAPause) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 4.2), RobotAt(2.5, 1.3)});
  site.Submit(Goto({{.position = {10, 2}}}));
  site.RunFor(1);
  ASSERT_EQ(site.mission().spec.destinations[0].robot, "robot2");
  for (const bool paused : {true, false}) ASSERT_TRUE(site.coordinator().SetPaused(1, paused).ok());
  site.Set(1, SimulatedSite::Condition::kBlind);
  EXPECT_EQ(site.Finish(60).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({10, 2}, 0), 0.2);
}

TEST(GotoMission, RemembersAnArrivalThroughAPause) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 4.2), RobotAt(2.5, 1.3)});
  site.Submit(Goto({{"robot1", {2, 4.2}}, {"robot2", {10, 2}}}));
  site.RunFor(6);
  site.Set(0, SimulatedSite::Condition::kDead);
  site.coordinator().Disconnect("robot1");
  for (const bool paused : {true, false}) ASSERT_TRUE(site.coordinator().SetPaused(1, paused).ok());
  EXPECT_EQ(site.Finish(60).state, MissionState::kComplete);
}

TEST(GotoMission, FailsWhenItsRobotRestartsInAnotherMap) {
  SimulatedSite site(HallsAndLane(), {{.world_from_start = Pose2(1.5, 2.8, 0), .knows_start = false}});
  site.Submit(Goto({{"robot1", {2, 0}}}));
  site.RunFor(2);
  site.Reboot(0);
  const Mission mission = site.Finish(130);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("no longer in the map"));
}

TEST(GotoMission, IsRefusedIfItCouldNeverBeDone) {
  Coordinator coordinator({}, 1);
  MissionSpec outside = Goto({{"a", {5, 5}}});
  outside.boundary = {{0, 0}, {1, 0}, {1, 1}};
  MissionSpec left_out = Goto({{"a", {5, 5}}});
  left_out.robots = {"b"};
  for (const MissionSpec& spec :
       {Goto({}), Goto({{"a", {NAN, 0}}}), Goto({{"a", {1, 0}}, {"a", {2, 0}}}), outside, left_out}) {
    EXPECT_EQ(coordinator.Submit(spec).status().code(), absl::StatusCode::kInvalidArgument);
  }
}

TEST(FollowWallMission, TellsItsRobotsUntilItsTimeIsUp) {
  Coordinator coordinator({}, 1);
  ASSERT_TRUE(coordinator.Connect({.robot = "a"}).ok());
  ASSERT_TRUE(coordinator.Connect({.robot = "b"}).ok());
  const WallTask wall{.side = Side::kLeft};
  ASSERT_TRUE(coordinator.Submit({.time_limit_s = 10, .task = Task::kFollowWall, .wall = wall, .robots = {"a"}}).ok());
  ASSERT_TRUE(coordinator.Receive("a", {}).ok());
  const CoordinatorOutput first = coordinator.Step();
  EXPECT_EQ(first.directives.at("a").follow_wall, wall);
  EXPECT_FALSE(first.directives.at("b").follow_wall);
  ASSERT_TRUE(coordinator.Receive("a", {.time_s = 10}).ok());
  EXPECT_FALSE(coordinator.Step().directives.at("a").follow_wall);
  EXPECT_EQ(coordinator.FindMission(1)->state, MissionState::kComplete);
}

TEST(FollowWallMission, FailsWhenItsOnlyRobotIsStuck) {
  Coordinator coordinator({}, 1);
  ASSERT_TRUE(coordinator.Connect({.robot = "a"}).ok());
  ASSERT_TRUE(coordinator.Submit({.task = Task::kFollowWall}).ok());
  coordinator.Step();
  ASSERT_TRUE(
      coordinator.Receive("a", {.goal_state = GoalState::kFailed, .goal_failure = GoalFailure::kNoProgress}).ok());
  coordinator.Step();
  EXPECT_EQ(coordinator.FindMission(1)->state, MissionState::kFailed);
  EXPECT_EQ(coordinator.FindMission(1)->unreached.at(0).failure, GoalFailure::kNoProgress);
}

void ExpectHallsAreMapped(SimulatedSite& site) {
  for (const Point2& corner : {Point2(1.1, 1.1), Point2(1.1, 4.5), Point2(3.7, 1.1), Point2(3.7, 4.5), Point2(7.5, 1.1),
                               Point2(7.5, 4.5), Point2(9.3, 4.5), Point2(10.9, 1.1), Point2(10.9, 2.9)}) {
    EXPECT_EQ(site.At(corner), Occupancy::kFree) << corner.transpose();
  }
}

TEST(ExploreMission, TurnsToLookWithALidarThatSeesOnlyAQuarterCircle) {
  SiteRobot robot = RobotAt(2.5, 2.8);
  robot.profile.lidars[0].fov = Radians(90);
  SimulatedSite site(HallsAndLane(), {robot});
  site.Submit();
  const Mission mission = site.Finish();
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_GT(mission.explored_m2, 0.92 * 45 * 0.64);  // The characters of floor, less a rim along the walls.
  ExpectHallsAreMapped(site);
}

// Each is drawn in the others' first scans, as a wall that all but rings it.
TEST(ExploreMission, SetsOutThoughItsRobotsStartPackedTogether) {
  for (const int count : {4, 8}) {
    std::vector<SiteRobot> robots;
    for (int i = 0; i < count; ++i)
      robots.push_back(RobotAt(1.35 + 0.9 * (i % 2), 1.35 + 0.9 * std::floor(i / 2.0), i));
    SimulatedSite site(HallsAndLane(), robots);
    site.Submit();
    site.RunUntil([&] { return site.mission().explored_m2 > 22 || HasEnded(site.mission().state); }, 60);
    EXPECT_GT(site.mission().explored_m2, 22) << count;  // The first hall and the lane have 15.4.
  }
}

TEST(ExploreMission, DoesNotEndWhileItsOnlyRobotIsStopped) {
  SimulatedSite site(HallsAndLane(), {RobotAt(1.3, 1.3)});
  site.Submit();
  site.RunFor(2);
  site.SetStopped("robot1", true);
  EXPECT_EQ(site.Finish(140).state, MissionState::kRunning);
  site.SetStopped("robot1", false);
  EXPECT_EQ(site.Finish().reason, "no frontier is left");
  ExpectHallsAreMapped(site);
}

TEST(ExploreMission, IsFinishedByTheRobotsThatAreNeitherStoppedNorLeftOut) {
  SimulatedSite site(HallsAndLane(), {RobotAt(3.3, 1.3), RobotAt(1.3, 2.8), RobotAt(3.3, 4.3)});
  site.Submit({.robots = {"robot1", "robot2"}});
  site.RunFor(1);
  site.SetStopped("robot1", true);
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.At({7.5, 4.5}), Occupancy::kFree);
  EXPECT_LT(site.coordinator().Robots()[0].distance_m, 0.6);
  EXPECT_EQ(site.coordinator().Robots()[2].distance_m, 0);
}

// The lidars look over the kerb, and see that there is more to explore.
TEST(ExploreMission, ListsWhatLiesBeyondSomethingThatOnlyTheCameraSees) {
  World world = HallsAndLane();
  world.shapes.push_back({Pose2(4.6, 2.8, 0), Footprint::Rectangle(0.3, 0.8), 0, 0.1});
  SimulatedSite site(world, {{.world_from_start = Pose2(1.6, 2.8, 0), .profile = LoadRobotProfile("mpo700").value()}});
  site.Submit();
  const Mission mission = site.Finish(60);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  ASSERT_FALSE(mission.unreached.empty());
  for (const UnreachedPlace& place : mission.unreached) EXPECT_GT(place.position.x(), 4.6);
}

}  // namespace
}  // namespace covey
