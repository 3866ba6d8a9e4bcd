// What a mission may ask of a fleet: zones, targets, pauses, batteries and the way home.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "server/exploration/coverage.h"
#include "server/traffic/keep_out.h"
#include "shared/config/profile_file.h"
#include "shared/geometry/zone.h"
#include "tests/server/simulated_site.h"
#include "tests/support/ascii_grid.h"

namespace covey {
namespace {

constexpr double kTurtlebotRadiusM = 0.18;

World OpenRoom(int length_m, int width_m) {
  return {.floor = OccupancyGrid({.width = 20 * length_m, .height = 20 * width_m}, Occupancy::kFree)};
}

// Five rooms in a row, with doors on alternate sides. The first is from 1,1 to 4,4, and the last ends at x = 20.
World Suite() {
  return WorldFromAscii({"#####################",  //
                         "#.......#.......#...#",  //
                         "#...#...#...#...#...#",  //
                         "#...#.......#.......#",  //
                         "#####################"},
                        1);
}
// The 49 m² of floor, less the cells along its 60 m of walls that the map draws as wall.
constexpr double kSuiteM2 = 49 - 60 * 0.05;

// Of the centre of robot1, over the whole run.
double ClosestApproach(const SimulatedSite& site, const Polygon& zone) {
  double least_m = HUGE_VAL;
  const Trajectories truth = site.simulator().Truth();
  for (const StampedPose& at : truth.at("robot1"))
    least_m = std::min(least_m, SignedDistance(zone, at.pose.position()));
  return least_m;
}

TEST(KeepOut, TheMarginSurroundsAZoneWhicheverWayItsCornersRun) {
  Polygon zone = {{0, 0}, {9, 0}, {9, 0}, {2, 1}, {2, 3}, {0, 3}};  // With a spike, a notch and a corner given twice.
  for (int way = 0; way < 2; ++way) {
    std::ranges::reverse(zone);
    const Polygon grown = Grown(zone, 0.1);
    for (const Point2& point : PointsAlongEdges(zone, {0, 0}, 20, 0.05))
      EXPECT_LT(SignedDistance(grown, point), -0.099);
    for (const Point2& corner : grown) EXPECT_LE(SignedDistance(zone, corner), 0.2);
  }
}

TEST(KeepOut, TheMarginStaysWithinWhatAnAgentAccepts) {
  for (const Polygon& zone : FencedZonesOf({.keep_out = {Box(5, -1e5, 1e5, 1e5)}})) {
    for (const Point2& corner : zone) EXPECT_LE(corner.cwiseAbs().maxCoeff(), 1e5);
  }
}

TEST(KeepOut, AZoneRoundAStoppedRobotDoesNotHoldUpTheOthers) {
  SimulatedSite site(Suite(), {RobotAt(3, 3), RobotAt(1.5, 1.5)});
  site.SetStopped("robot2", true);
  site.Submit({.keep_out = {Box(0, 0, 2, 2)}});
  EXPECT_EQ(site.Finish(200).state, MissionState::kComplete);
}

TEST(KeepOut, AnErrandGoesRoundAZone) {
  SimulatedSite site(OpenRoom(8, 5), {RobotAt(1, 1)});
  const Polygon zone = Box(3, -1, 5, 3.5);
  site.Submit({.task = Task::kGoto, .destinations = {{"robot1", {7, 1}}}, .keep_out = {zone}});
  EXPECT_EQ(site.Finish(60).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({7, 1}), 0.2);
  EXPECT_GT(ClosestApproach(site, zone), kTurtlebotRadiusM);
}

// Someone stands in the lane beside the zone, and the only way round them is through it.
TEST(KeepOut, ARobotDoesNotDetourThroughAZone) {
  World world = OpenRoom(8, 3);
  world.walkers.push_back({.path = {{4, 0.4}, {4, 0.6}}, .speed_mps = 0.2});
  SimulatedSite site(world, {RobotAt(1, 0.5)});
  const Polygon zone = Box(2, 1.1, 6, 4);
  site.Submit({.task = Task::kGoto, .destinations = {{"robot1", {7, 0.5}}}, .keep_out = {zone}});
  site.Finish(40);
  EXPECT_GT(ClosestApproach(site, zone), kTurtlebotRadiusM);
  EXPECT_GT(site.coordinator().Robots()[0].distance_m, 1);
}

TEST(KeepOut, ExploringEndsAtAZoneThatShutsTheWay) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)});
  const Polygon zone = Box(10, 0, 21, 5);
  site.Submit({.keep_out = {zone}});
  EXPECT_EQ(site.Finish(120).state, MissionState::kComplete);
  EXPECT_GT(ClosestApproach(site, zone), kTurtlebotRadiusM);
  EXPECT_EQ(site.At({5.5, 1.5}), Occupancy::kFree);
  EXPECT_EQ(site.At({18, 3}), Occupancy::kUnknown);
}

TEST(KeepOut, ARobotThatBeginsInAZoneLeavesItAndWorks) {
  SimulatedSite site(Suite(), {RobotAt(1.6, 2)});
  const Polygon zone = Box(0, 0, 2.5, 5);
  site.Submit({.keep_out = {zone}, .return_home = true});
  EXPECT_EQ(site.Finish(200).state, MissionState::kComplete);
  EXPECT_EQ(site.CountEvents("in_keep_out"), 1);
  EXPECT_EQ(site.At({18, 3}), Occupancy::kFree);
  EXPECT_GT(SignedDistance(zone, site.PositionOf(0)), kTurtlebotRadiusM);
}

TEST(CoverageTarget, CountsOnlyTheUnknownBehindAFrontierAsHiddenFloor) {
  const OccupancyGrid map = GridFromAscii({"#########",  //
                                           "#..??#??#",  //
                                           "#..??#??#",  //
                                           "#########"},
                                          1, 20);
  const std::vector<Point2> frontiers = {{2.98, 2}};
  const FloorTally all = TallyFloor(map, frontiers, {}, {});
  EXPECT_NEAR(all.mapped_m2, 4, 1e-9);
  EXPECT_NEAR(all.hidden_m2, 4, 1e-9);
  const std::vector<Polygon> zones = {Box(4, 0, 9, 4)};
  const FloorTally bounded = TallyFloor(map, frontiers, Box(2, 0, 9, 4), zones);
  EXPECT_NEAR(bounded.mapped_m2, 2, 1e-9);
  EXPECT_NEAR(bounded.hidden_m2, 2, 1e-9);
}

TEST(CoverageTarget, EndsAMissionOnceThatAreaIsMapped) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)});
  site.Submit({.coverage_m2 = 25});
  const Mission mission = site.Finish(120);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_EQ(mission.reason, "the coverage target is met");
  EXPECT_GE(mission.explored_m2, 25);
  EXPECT_LT(mission.explored_m2, 35);
}

TEST(CoverageTarget, TakesAShareOfWhatTheBoundaryHolds) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)});
  site.Submit({.boundary = Box(1, 1, 20, 4), .coverage_share = 0.6});
  const Mission mission = site.Finish(120);
  EXPECT_EQ(mission.reason, "the coverage target is met");
  EXPECT_GE(mission.explored_m2, 0.6 * kSuiteM2);
  EXPECT_LT(mission.explored_m2, 0.9 * kSuiteM2);
}

TEST(Pausing, StopsTheRobotsAndTheClockAndKeepsTheirHomes) {
  SimulatedSite site(Suite(), {RobotAt(2, 2), RobotAt(2, 3)});
  site.Submit({.return_home = true});
  site.RunFor(15);
  ASSERT_TRUE(site.coordinator().SetPaused(1, true).ok());
  site.RunFor(1.5);
  const Point2 paused_at = site.PositionOf(0);
  site.RunFor(10);
  EXPECT_EQ(site.mission().state, MissionState::kPaused);
  EXPECT_NEAR(site.mission().elapsed_s, 15, 0.3);
  EXPECT_EQ(site.DistanceTo(paused_at), 0);

  ASSERT_TRUE(site.coordinator().SetPaused(1, false).ok());
  const Mission mission = site.Finish(200);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_THAT(mission.reason, testing::HasSubstr("every robot is home"));
  EXPECT_NEAR(mission.elapsed_s, site.simulator().time_s() - 11.5, 0.5);
  EXPECT_GT(mission.explored_m2, 0.97 * kSuiteM2);
  EXPECT_LT(site.DistanceTo({2, 2}, 0), 0.3);
  EXPECT_LT(site.DistanceTo({2, 3}, 1), 0.3);
}

TEST(GoingHome, ARobotThatIsStoppedThereIsHome) {
  SimulatedSite site(OpenRoom(6, 3), {RobotAt(1, 1), RobotAt(1, 2.3)});
  site.SetStopped("robot2", true);
  site.Submit({.task = Task::kGoto, .destinations = {{"robot1", {4, 1}}}, .return_home = true});
  EXPECT_EQ(site.Finish(40).state, MissionState::kComplete);
}

TEST(GoingHome, ARobotThatIsStoppedOnTheWayIsNotWaitedForForEver) {
  SimulatedSite site(OpenRoom(6, 3), {RobotAt(1, 1)});
  site.Submit({.task = Task::kGoto, .destinations = {{"robot1", {4, 1}}}, .return_home = true});
  site.RunUntil([&] { return site.CountEvents("going_home") > 0; }, 20);
  site.SetStopped("robot1", true);
  const Mission mission = site.Finish(130);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("robot1 did not get home"));
}

// The far room is 20 m away, so a robot with a range of 30 m cannot get there and back.
TEST(Battery, TheLastRobotGetsHomeAndTheMissionSaysWhyItFailed) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)}, {}, {.battery = {.range_m = 30}});
  site.Submit();
  const Mission mission = site.Finish(300);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("robot1 is low on battery"));
  EXPECT_LT(site.DistanceTo({2, 2}), 0.3);
  EXPECT_THAT(site.coordinator().Robots()[0].battery,
              testing::Optional(testing::AllOf(testing::Gt(0.1), testing::Lt(0.35))));
}

TEST(Battery, AChargedRobotGoesBackToWork) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)}, {}, {.battery = {.charge = 0.25, .range_m = 80, .recharge_s = 20}});
  site.Submit();
  const Mission mission = site.Finish(300);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_GT(mission.explored_m2, 0.97 * kSuiteM2);
  EXPECT_EQ(site.CountEvents("battery_low"), 1);
  EXPECT_EQ(site.CountEvents("battery_charged"), 1);
}

TEST(Battery, ARobotIsNotSentForEverToWorkThatIsOutOfItsRange) {
  SimulatedSite site(Suite(), {RobotAt(2, 2)}, {}, {.battery = {.range_m = 12, .recharge_s = 5}});
  site.Submit({.task = Task::kGoto, .destinations = {{"robot1", {18, 3}}}});
  const Mission mission = site.Finish(400);
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, testing::HasSubstr("robot1 cannot get to the work and back on one charge"));
}

TEST(Battery, AnotherRobotTakesTheGoalOfOneThatGoesHome) {
  SimulatedSite site(OpenRoom(12, 3), {RobotAt(1, 1), RobotAt(3, 2)});
  site.Submit({.task = Task::kGoto, .destinations = {{.position = {11, 1.5}}}});
  site.RunFor(6);
  ASSERT_EQ(site.mission().spec.destinations[0].robot, "robot2");
  site.Set(1, SimulatedSite::Condition::kLowOnBattery);
  EXPECT_EQ(site.Finish(90).state, MissionState::kComplete);
  EXPECT_LT(site.DistanceTo({11, 1.5}, 0), 0.2);
  EXPECT_LT(site.DistanceTo({3, 2}, 1), 0.3);
}

TEST(Battery, TheOthersFinishExploringWhileOneGoesHome) {
  SimulatedSite site(Suite(), {RobotAt(3, 3), RobotAt(2, 2)});
  site.Submit();
  site.RunFor(15);
  site.Set(0, SimulatedSite::Condition::kLowOnBattery);
  const Mission mission = site.Finish(200);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_GT(mission.explored_m2, 0.97 * kSuiteM2);
  EXPECT_LT(site.DistanceTo({3, 3}, 0), 0.3);
}

TEST(Membership, ARobotThatJoinsFinishesTheWorkOfOneThatLeaves) {
  SimulatedSite site(Suite(), {RobotAt(2, 2), RobotAt(19, 3)});
  site.Set(1, SimulatedSite::Condition::kDead);
  site.coordinator().Disconnect("robot2");
  site.Submit({.return_home = true});
  site.RunFor(10);
  site.Set(0, SimulatedSite::Condition::kDead);
  site.coordinator().Disconnect("robot1");
  ASSERT_TRUE(site.coordinator().Connect({"robot2", 1, CapabilitiesOf(RobotProfile{}), Pose2(19, 3, 0)}).ok());
  site.Set(1, SimulatedSite::Condition::kSound);

  const Mission mission = site.Finish(300);
  EXPECT_EQ(mission.state, MissionState::kComplete);
  EXPECT_THAT(mission.reason, testing::HasSubstr("robot1 did not get home"));
  EXPECT_EQ(site.At({10, 3}, 1), Occupancy::kFree);
  EXPECT_GT(site.coordinator().Robots()[1].distance_m, 10);
  EXPECT_LT(site.DistanceTo({19, 3}, 1), 0.3);
}

TEST(Membership, OnlyTheRobotsThatAMissionNamesExplore) {
  SimulatedSite site(Suite(), {RobotAt(3, 3), RobotAt(1.5, 1.5)});
  site.Submit({.robots = {"robot1"}, .coverage_m2 = 25});
  EXPECT_EQ(site.Finish(100).state, MissionState::kComplete);
  EXPECT_EQ(site.DistanceTo({1.5, 1.5}, 1), 0);
}

}  // namespace
}  // namespace covey
