#include <gtest/gtest.h>

#include <functional>

#include "shared/config/profile_file.h"
#include "tests/faults/unsteady_site.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// Five rooms in a row, each 4 m long, with doors that are not in line.
World RowOfRooms() {
  return WorldFromAscii({"#########################################",  //
                         "#.......#.......#.......#.......#.......#",  //
                         "#...............#...............#.......#",  //
                         "#...............#...............#.......#",  //
                         "#.......#.......#.......#.......#.......#",  //
                         "#.......#...............#...............#",  //
                         "#.......#...............#...............#",  //
                         "#.......#.......#.......#.......#.......#",  //
                         "#########################################"});
}

class Outages : public testing::Test {
 protected:
  void Begin(const MissionSpec& spec = {}, const CoordinatorOptions& options = {}) {
    site_ = Must(UnsteadySite::Open(RowOfRooms(), {{Must(LoadRobotProfile("turtlebot")), {1.5, 1.5, 0}}}, 1, options));
    Must(coordinator().Submit(spec));
    ASSERT_TRUE(site_->server()->Settle().ok());
  }

  void RunUntil(const std::function<bool()>& done, double limit_s) {
    for (const double end_s = site_->simulator().time_s() + limit_s; site_->simulator().time_s() < end_s && !done();) {
      ASSERT_EQ(site_->Step(), absl::OkStatus());
      farthest_x_ = std::max(farthest_x_, position().x());
    }
    EXPECT_EQ(site_->simulator().collisions(), 0);
  }

  void RunFor(double seconds) {
    RunUntil([] { return false; }, seconds);
  }

  // Returns where the robot was.
  Point2 CutOffOnceUnderWay(double seconds) {
    RunUntil([&] { return Distance(site_->simulator().world_from_body(0), {1.5, 1.5, 0}) > 0.5; }, 30);
    Point2 link = position();
    site_->CutOff(0, seconds);
    RunFor(seconds - 1);
    return link;
  }

  void ExpectTheMissionCompletesWithEveryKeyframe() {
    RunUntil([&] { return site_->server() && HasEnded(mission().state) && Must(site_->IsAtRest()); }, 300);
    EXPECT_EQ(mission().state, MissionState::kComplete) << mission().reason;
    EXPECT_EQ(site_->Audit(), absl::OkStatus());
    EXPECT_EQ(coordinator().mapper().MapIds().size(), 1);
  }

  Coordinator& coordinator() { return site_->server()->coordinator(); }
  Mission mission() { return Must(coordinator().FindMission(1)); }
  Point2 position() const { return site_->simulator().world_from_body(0).position(); }

  std::unique_ptr<UnsteadySite> site_;
  double farthest_x_ = 0;
};

// Field problem O1.
TEST_F(Outages, ARobotCutOffForFiveMinutesExploresOnComesBackAndCatchesUp) {
  Begin();
  const Point2 link = CutOffOnceUnderWay(300);
  EXPECT_GT(farthest_x_, 12);  // Two rooms beyond any that it had seen into.
  EXPECT_LT((position() - link).norm(), 0.4);
  ExpectTheMissionCompletesWithEveryKeyframe();
  EXPECT_EQ(std::ranges::count(site_->events(), "robot_was_cut_off", &Event::kind), 1);
}

TEST_F(Outages, WithNoTimeToGoOnItFinishesItsGoalAndStands) {
  Begin({}, {.fleet = {.go_on_alone_s = 0}});
  CutOffOnceUnderWay(60);
  EXPECT_LT(farthest_x_, 8.5);
  EXPECT_EQ(site_->agent(0)->status().goal_state, GoalState::kReached);
  EXPECT_EQ(site_->agent(0)->status().cut_off_s, 0);
}

TEST_F(Outages, ARobotWithNoGoalHearsThatItsMissionIsCancelled) {
  Begin();
  RunUntil([&] { return coordinator().Robots().front().map != 0; }, 5);
  // A new link takes its goal away, and it says nothing more.
  coordinator().Disconnect("robot1");
  ASSERT_TRUE(coordinator().Connect({"robot1", 1, CapabilitiesOf(Must(LoadRobotProfile("turtlebot")))}).ok());
  const Directive before = coordinator().Step().directives.at("robot1");
  ASSERT_TRUE(before.contingency && !before.goal);
  ASSERT_TRUE(coordinator().Cancel(1).ok());
  EXPECT_FALSE(coordinator().Step().directives.at("robot1").contingency);
}

TEST_F(Outages, ItKeepsInsideTheBoundary) {
  Begin({.boundary = {{0, 0}, {10, 0}, {10, 5}, {0, 5}}});
  CutOffOnceUnderWay(90);
  EXPECT_GT(farthest_x_, 6);
  EXPECT_LT(farthest_x_, 10.2);
}

TEST_F(Outages, ItKeepsOutOfZones) {
  Begin({.keep_out = {{{10, 0}, {11, 0}, {11, 5}, {10, 5}}}});
  CutOffOnceUnderWay(90);
  EXPECT_GT(farthest_x_, 6);
  EXPECT_LT(farthest_x_, 10 - 0.18);
}

TEST_F(Outages, ARobotThatWasSentToAPlaceStaysThere) {
  Begin({.task = Task::kGoto, .destinations = {{.position = {3.3, 3.3}}}});
  CutOffOnceUnderWay(90);
  EXPECT_LT((position() - Point2(3.3, 3.3)).norm(), 0.2);
}

TEST_F(Outages, AWallFollowerTurnsBackInTheEnd) {
  Begin({.task = Task::kFollowWall}, {.fleet = {.go_on_alone_s = 20}});
  const Point2 link = CutOffOnceUnderWay(90);
  EXPECT_GT(site_->agent(0)->status().distance_m, 6);
  EXPECT_LT((position() - link).norm(), 0.4);
}

// Field problem O2.
TEST_F(Outages, ARobotKilledInATurnGoesOnInTheSameMapWithItsOdometryAtZero) {
  Begin();
  for (int kill = 0; kill < 3; ++kill) {
    RunFor(3);
    RunUntil([&] { return std::abs(site_->agent(0)->status().velocity.wz) > 0.6; }, 60);
    site_->KillAgent(0, 3);
    RunFor(3.25);
    const Pose2 believed = coordinator().Robots().front().map_from_body;
    EXPECT_LT(Distance(believed, site_->simulator().world_from_body(0)), 0.05);
    EXPECT_LT(AngleBetween(believed, site_->simulator().world_from_body(0)), Radians(1));
  }
  ExpectTheMissionCompletesWithEveryKeyframe();
}

TEST_F(Outages, ABodyWhoseCommandsCeaseHaltsWithinItsBrakingDistance) {
  Begin();
  RunUntil([&] { return site_->agent(0)->status().velocity.vx > 0.45; }, 30);
  const Point2 killed_at = position();
  site_->KillAgent(0, 30);
  RunFor(20);
  // At 0.5 m/s for the 0.1 s that a command takes and one step more, and then braking at 1 m/s².
  EXPECT_LE((position() - killed_at).norm(), 0.5 * 0.2 + 0.5 * 0.5 / 2);
}

// Field problem O3.
TEST_F(Outages, AServerKilledInMidMissionResumesIt) {
  Begin();
  RunFor(10);
  site_->KillServer(2);
  RunFor(2.2);
  EXPECT_EQ(mission().state, MissionState::kRunning);
  ExpectTheMissionCompletesWithEveryKeyframe();
  EXPECT_GT(farthest_x_, 15);
}

TEST_F(Outages, AStoppedRobotStandsThroughAnOutageAndRestartsOfBothSides) {
  Begin();
  RunFor(5);
  ASSERT_TRUE(coordinator().orders().SetStopped(std::vector<std::string>{"robot1"}, true).ok());
  ASSERT_TRUE(site_->server()->Settle().ok());
  RunFor(3);
  const Point2 stopped_at = position();
  site_->KillServer(40);
  RunFor(20);
  EXPECT_EQ(site_->agent(0)->status().cut_off_s, 0);
  site_->KillAgent(0, 1);
  RunFor(10);
  EXPECT_EQ(site_->agent(0)->status().halt, Halt::kOperator);  // With no server to tell it so.
  RunFor(30);
  EXPECT_LT((position() - stopped_at).norm(), 0.001);
  ASSERT_TRUE(coordinator().orders().SetStopped(std::vector<std::string>{"robot1"}, false).ok());
  ExpectTheMissionCompletesWithEveryKeyframe();
}

}  // namespace
}  // namespace covey
