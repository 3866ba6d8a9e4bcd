#include <gtest/gtest.h>

#include <limits>

#include "server/fleet/briefer.h"
#include "server/fleet/roster.h"
#include "server/jobs/backlog.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

class Fleet : public testing::Test {
 protected:
  absl::Status Connect(const std::string& robot, uint64_t boot = 1) {
    return roster_.Connect({.robot = robot, .boot = boot, .capabilities = SmallRobot(), .start = Pose2()}, mapper_);
  }

  // Connects a robot and places it in the map, at `x`.
  void Join(const std::string& robot, double time_s, double x = 0) {
    ASSERT_TRUE(Connect(robot).ok());
    ASSERT_TRUE(mapper_.AddKeyframe(member(robot).track, {.sequence = 1}).ok());
    Hear(robot, {.time_s = time_s, .local_from_body = Pose2(x, 0, 0)});
  }

  void Hear(const std::string& robot, const RobotStatus& status) {
    ASSERT_TRUE(roster_.Receive(robot, status).ok());
    roster_.Update(mapper_, events_);
  }

  void Send(const std::string& robot) { roster_.Assign(robot, {.route = {AnchoredPoint{}}}); }
  const Member& member(const std::string& robot) const { return roster_.members().at(robot); }

  Mapper mapper_{MapperOptions{}};
  Roster roster_{RosterOptions{}};
  std::vector<Event> events_;
};

TEST_F(Fleet, RefusesANameThatIsConnectedAlready) {
  ASSERT_TRUE(Connect("a").ok());
  EXPECT_EQ(Connect("a", 2).code(), absl::StatusCode::kAlreadyExists);
  roster_.Disconnect("a");
  EXPECT_TRUE(Connect("a", 2).ok());
}

TEST_F(Fleet, RefusesWhatNoRobotCouldSay) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_FALSE(Connect("").ok());
  EXPECT_FALSE(roster_.Connect({.robot = "a", .capabilities = {.lidar_range_m = kNan}}, mapper_).ok());
  EXPECT_FALSE(roster_.Receive("a", {}).ok());
  Join("a", 0);
  EXPECT_FALSE(roster_.Receive("a", {.time_s = kNan}).ok());
  EXPECT_FALSE(roster_.Receive("a", {.local_from_body = Pose2(1e12, 0, 0)}).ok());
}

TEST_F(Fleet, MissionTimeFollowsTheForemostClockWhereverEachBegan) {
  Join("a", 1000);
  Join("b", 7);
  Hear("a", {.time_s = 1002});
  Hear("b", {.time_s = 8});
  EXPECT_EQ(roster_.now_s(), 2);
  Hear("b", {.time_s = 10});
  EXPECT_EQ(roster_.now_s(), 3);
}

TEST_F(Fleet, MissionTimeIgnoresAClockThatJumps) {
  Join("a", 100);
  for (const double time_s : {101.0, 5.0, 6.0, 1e9, 1e9 + 1}) Hear("a", {.time_s = time_s});
  EXPECT_EQ(roster_.now_s(), 3);
}

TEST_F(Fleet, BringsIntoLineAClockThatJoinedDuringAnotherRobotsOutage) {
  Join("a", 0);
  Join("b", 0);
  for (const double time_s : {0.0, 1.0, 2.0, 3.0}) {
    Hear("a", {.time_s = 50 + time_s});
    Hear("b", {.time_s = time_s});
  }
  EXPECT_EQ(member("b").clock_offset_s, 50);
  roster_.Disconnect("a");
  Hear("b", {.time_s = 4});
  EXPECT_EQ(roster_.now_s(), 54);
}

TEST_F(Fleet, LeavesAloneAClockThatIsHeardALittleLate) {
  Join("a", 0);
  Join("b", 0);
  Hear("a", {.time_s = 4});
  Hear("b", {.time_s = 0.1});
  for (int time_s = 4; time_s < 20; ++time_s) {
    Hear("a", {.time_s = time_s + 0.0});
    Hear("b", {.time_s = time_s - 2.0});
  }
  EXPECT_EQ(member("b").clock_offset_s, 0);
}

TEST_F(Fleet, SetsARobotAsideWhileItsKeyframesDoNotCome) {
  Join("a", 0);
  Send("a");
  for (int time_s = 1; time_s <= 61; ++time_s) Hear("a", {.time_s = time_s + 0.0, .last_keyframe = 2});
  EXPECT_FALSE(member("a").available());
  EXPECT_FALSE(member("a").goal);
  EXPECT_EQ(events_.back().kind, "keyframe_overdue");
  ASSERT_TRUE(mapper_.AddKeyframe(member("a").track, {.sequence = 2}).ok());
  Hear("a", {.time_s = 62, .last_keyframe = 2});
  EXPECT_TRUE(member("a").available());
}

TEST_F(Fleet, TheSitesMapIsThatOfTheRobotsWithAStartOrElseTheLowest) {
  for (const char* name : {"x", "y"}) {
    ASSERT_TRUE(roster_.Connect({.robot = name, .capabilities = SmallRobot()}, mapper_).ok());
    ASSERT_TRUE(mapper_.AddKeyframe(member(name).track, {.sequence = 1}).ok());
  }
  EXPECT_EQ(roster_.SiteMap(mapper_), 1);
  ASSERT_TRUE(Connect("a").ok());
  EXPECT_FALSE(roster_.SiteMap(mapper_));
  ASSERT_TRUE(mapper_.AddKeyframe(member("a").track, {.sequence = 1}).ok());
  roster_.Disconnect("a");
  EXPECT_EQ(roster_.SiteMap(mapper_), 3);
}

TEST_F(Fleet, TakesBackTheGoalOfASilentRobot) {
  Join("a", 0);
  Join("b", 0);
  Send("a");
  Hear("b", {.time_s = 4});
  EXPECT_TRUE(member("a").goal);
  Hear("b", {.time_s = 6});
  EXPECT_FALSE(member("a").goal);
  EXPECT_FALSE(member("a").available());
  EXPECT_EQ(events_.back().kind, "robot_silent");
  Hear("a", {.time_s = 6});
  EXPECT_TRUE(member("a").available());
}

TEST_F(Fleet, DoesNotMistakeTheEndOfAnOldGoalForThatOfANewOne) {
  Join("a", 0);
  Hear("a", {.time_s = 1, .goal_id = 1, .goal_state = GoalState::kReached});  // From before the server restarted.
  Send("a");
  EXPECT_EQ(member("a").goal_state(), GoalState::kDriving);
}

TEST_F(Fleet, BriefsARobotOnlyWhenThereIsNews) {
  Join("a", 0);
  Briefer briefer;
  EXPECT_EQ(briefer.Brief(roster_, mapper_.frames(), 0).size(), 1);
  EXPECT_TRUE(briefer.Brief(roster_, mapper_.frames(), 0).empty());
  Send("a");
  EXPECT_TRUE(briefer.Brief(roster_, mapper_.frames(), 0).at("a").goal);
}

TEST_F(Fleet, TellsARobotOfTheNeighboursThatItsLidarCouldSee) {
  Join("a", 0);
  Join("far", 0, 30);
  Join("near", 0, 3);
  const std::vector<Neighbour> neighbours = Briefer().Brief(roster_, mapper_.frames(), 0).at("a").neighbours;
  ASSERT_EQ(neighbours.size(), 1);
  EXPECT_EQ(neighbours[0].robot, "near");
  EXPECT_NEAR(neighbours[0].map_from_body.x(), 3, 1e-9);
}

TEST_F(Fleet, BriefsARobotInACrowdLessOftenButTellsItOfAGoalAtOnce) {
  for (int i = 0; i < 64; ++i) Join("robot" + std::to_string(i), 0, 0.1 * i);
  Briefer briefer;
  size_t neighbours = 0;
  for (int step = 1; step <= 40; ++step) {
    Hear("robot0", {.time_s = 0.1 * step});
    const auto directives = briefer.Brief(roster_, mapper_.frames(), 0);
    if (directives.contains("robot0")) neighbours += directives.at("robot0").neighbours.size();
  }
  // At 80 bytes each: 4 s and a burst of 2 s, at 10 kB/s.
  EXPECT_LE(neighbours * 80, 60000);
  EXPECT_GE(neighbours, 8 * 32);
  Send("robot0");
  const Directive told = briefer.Brief(roster_, mapper_.frames(), 0).at("robot0");
  EXPECT_TRUE(told.goal);
  EXPECT_EQ(told.neighbours.front().robot, "robot1");
}

// A loop closes while the robots are under way.
TEST(AnchoredGoal, EachCornerMovesWithItsOwnSubmap) {
  const std::vector<Point2> route = {{1, 0}, {11, 0}};
  const AnchoredGoal anchored = AnchorGoal(SubmapFrames({{1, Pose2()}, {1, Pose2(10, 0, 0)}}), 1, route, 0.0);
  const Goal goal = ResolveGoal(SubmapFrames({{1, Pose2()}, {1, Pose2(10, 2, kPi / 2)}}), anchored);
  EXPECT_EQ(goal.route.front(), Point2(1, 0));
  EXPECT_LT((goal.position - Point2(10, 3)).norm(), 1e-9);
  EXPECT_NEAR(goal.yaw.value(), kPi / 2, 1e-9);
}

TEST(Backlog, LagsByTheOldestJobThatHasNotBeenCompleted) {
  std::vector<Job> jobs(2, {.run = []() -> Completion { return [] {}; }});
  Backlog backlog;
  backlog.Track(std::span(jobs).first(1), 1);
  backlog.Track(std::span(jobs).last(1), 3);
  const Completion first = jobs[0].run();
  EXPECT_EQ(backlog.LagAt(4), 3);
  first();
  EXPECT_EQ(backlog.LagAt(4), 1);
  jobs[1].run()();
  EXPECT_EQ(backlog.LagAt(4), 0);
}

}  // namespace
}  // namespace covey
