#include "server/exploration/round.h"

#include <gtest/gtest.h>

#include "tests/server/support/scene.h"

namespace covey {
namespace {

// Plays round after round, with the test in the part of the robots.
class Rounds {
 public:
  Rounds(const Scene& scene, const std::string& robots) {
    round.map = std::make_shared<MapSnapshot>(scene.map());
    for (const char letter : robots) round.scouts.push_back({.robot = scene.RobotAt(letter)});
  }

  void Play(double after_s = 1) {
    round = {.map = round.map,
             .boundary = round.boundary,
             .now_s = round.now_s + after_s,
             .seed = round.seed + 1,
             .scouts = std::move(round.scouts),
             .findings = std::move(round.findings),
             .survey = std::move(round.survey)};
    PlanRound(round, options, {});
    for (Scout& scout : round.scouts) {
      if (scout.goal && scout.goal->id == 0) scout.goal->id = ++goals;
      scout.goal_state = scout.goal ? GoalState::kDriving : GoalState::kNone;
      scout.robot.route.clear();
    }
  }

  void Show(const Scene& scene) { round.map = std::make_shared<MapSnapshot>(NextSnapshot(*round.map, scene.map())); }
  void MoveTo(const Point2& place, int robot = 0) { round.scouts[robot].robot.map_from_body = Pose2(place, 0); }
  void Fail(GoalFailure failure, int robot = 0) {
    round.scouts[robot].goal_state = GoalState::kFailed;
    round.scouts[robot].goal_failure = failure;
  }

  bool HasGoal(int robot = 0) const { return round.scouts[robot].goal.has_value(); }
  Goal GoalOf(int robot = 0) const { return ResolveGoal(round.map->frames, round.scouts[robot].goal.value()); }

  Round round;
  ExplorationOptions options;
  uint64_t goals = 0;
};

// The frontiers are at x = 1 and x = 11.
Scene Corridor() {
  return Scene({"########################",  //
                "??....................??",  //
                "??.L.......a......c.R.??",  //
                "??....................??",  //
                "########################"});
}

// The frontier is at x = 1.
Scene DeadEnd() {
  return Scene({"################",  //
                "??.............#",  //
                "??.L.....a...b.#",  //
                "??.............#",  //
                "################"});
}

TEST(Lease, ComesWithARouteFromTheRobotToAViewOfTheFrontier) {
  const Scene scene = DeadEnd();
  Rounds rounds(scene, "a");
  rounds.Play();
  const Goal goal = rounds.GoalOf();
  EXPECT_LT((goal.route.front() - scene['a']).norm(), 0.05);
  EXPECT_GT(goal.position.x(), 1);
  EXPECT_LT(goal.position.x(), 2.1);
  EXPECT_FALSE(goal.yaw);
  EXPECT_TRUE(rounds.round.busy);
}

TEST(Lease, TurnsANarrowLidarToTheFrontierUnlessDrivingThereWill) {
  for (const double lidar_yaw : {0.0, kPi / 2}) {
    Rounds rounds(DeadEnd(), "a");
    rounds.round.scouts[0].robot.capabilities.lidar_fov = Radians(90);
    rounds.round.scouts[0].robot.capabilities.lidar_yaw = lidar_yaw;
    rounds.Play();
    const std::optional<double> yaw = rounds.GoalOf().yaw;
    EXPECT_EQ(yaw.has_value(), lidar_yaw != 0);
    EXPECT_NEAR(WrapAngle(yaw.value_or(kPi) + lidar_yaw - kPi), 0, Radians(30));
  }
}

// A loop closes while the robot is under way, and moves the place that it is going to.
TEST(Lease, StaysOnItsFrontierWhenTheMapMoves) {
  const Scene scene = Corridor();
  Rounds rounds(scene, "a");
  rounds.Play();
  const Goal before = rounds.GoalOf();
  MapSnapshot moved = NextSnapshot(scene.map(), Scene({"########################",  //
                                                       "????....................",  //
                                                       "????....................",  //
                                                       "????....................",  //
                                                       "########################"})
                                                    .map());
  moved.frames = SubmapFrames({{.map = 1, .map_from_submap = Pose2(1, 0, 0)}});
  rounds.round.map = std::make_shared<MapSnapshot>(moved);
  rounds.MoveTo(scene['a'] + Point2(1, 0));
  rounds.Play();
  EXPECT_EQ(rounds.GoalOf().id, before.id);
  EXPECT_LT((rounds.GoalOf().position - before.position - Point2(1, 0)).norm(), 1e-9);
}

// Two frontiers are about equally good.
TEST(Lease, IsKeptWhenAnotherFrontierComesToLookBetter) {
  for (const Strategy strategy : {Strategy::kClassic, Strategy::kNearest}) {
    const Scene scene = Corridor();
    Rounds rounds(scene, "a");
    rounds.options.strategy = strategy;
    for (const double offset_m : {-0.5, 1.0, -0.5, 1.0, 2.0}) {
      rounds.MoveTo(scene['a'] + Point2(offset_m, 0));
      rounds.Play();
      EXPECT_LT(rounds.GoalOf().position.x(), 3);
    }
    EXPECT_EQ(rounds.goals, 1);
  }
}

TEST(Lease, IsReplacedAsSoonAsItsFrontierHasBeenSeen) {
  Rounds rounds(Corridor(), "a");
  rounds.Play();
  rounds.Show(Scene({"########################",  //
                     "#.....................??",  //
                     "#.....................??",  //
                     "#.....................??",  //
                     "########################"}));
  rounds.Play();
  EXPECT_GT(rounds.GoalOf().position.x(), 9);
  EXPECT_TRUE(rounds.round.findings.attempts.empty());
}

TEST(Lease, EndsWhenAWallAppearsAcrossItsRoute) {
  Rounds rounds(Corridor(), "a");
  rounds.Play();
  rounds.Show(Scene({"########################",  //
                     "??.....#..............??",  //
                     "??.....#..............??",  //
                     "??.....#..............??",  //
                     "########################"}));
  rounds.Play();
  EXPECT_GT(rounds.GoalOf().position.x(), 9);
}

TEST(Lease, RunsOutOnARobotThatNeverArrives) {
  Rounds rounds(Corridor(), "a");
  rounds.Play();
  rounds.Play(600);
  ASSERT_EQ(rounds.round.events.size(), 1);
  EXPECT_EQ(rounds.round.events[0].kind, "goal_failed");
  EXPECT_GT(rounds.GoalOf().position.x(), 9);
}

TEST(Lease, IsNotJudgedBeforeTheRobotsKeyframesHaveArrived) {
  Rounds rounds(DeadEnd(), "a");
  rounds.Play();
  rounds.round.scouts[0].goal_state = GoalState::kReached;
  rounds.round.scouts[0].keyframes_in = false;
  rounds.Play();
  EXPECT_EQ(rounds.GoalOf().id, 1);
}

TEST(FailedGoal, GoesToAnotherRobot) {
  const Scene scene = DeadEnd();
  Rounds rounds(scene, "a");
  rounds.Play();
  rounds.Fail(GoalFailure::kNoPath);
  rounds.Play();
  EXPECT_FALSE(rounds.round.busy);
  rounds.round.scouts.push_back({.robot = scene.RobotAt('b')});
  rounds.Play();
  EXPECT_LT(rounds.GoalOf(1).position.x(), 2.1);
}

TEST(FailedGoal, IsTriedAgainWhenTheMapNearItChanges) {
  Rounds rounds(DeadEnd(), "a");
  rounds.Play();
  rounds.Fail(GoalFailure::kNoProgress);
  rounds.Play();
  rounds.Play();
  EXPECT_FALSE(rounds.HasGoal());
  rounds.Show(Scene({"###...##########",  //
                     "??.............#",  //
                     "??.............#",  //
                     "??.............#",  //
                     "###...##########"}));
  rounds.round.boundary = {{-1, 0.1}, {9, 0.1}, {9, 2.4}, {-1, 2.4}};  // The grid's edge is no new frontier.
  rounds.Play();
  EXPECT_LT(rounds.GoalOf().position.x(), 2.1);
}

TEST(FailedGoal, IsGivenUpWhenLookingShowsNothing) {
  Rounds rounds(DeadEnd(), "a");
  for (rounds.Play(); rounds.HasGoal() && rounds.goals < 20; rounds.Play()) {
    rounds.MoveTo(rounds.GoalOf().position);
    rounds.round.scouts[0].goal_state = GoalState::kReached;
  }
  EXPECT_GE(rounds.goals, 2);
  EXPECT_LE(rounds.goals, 4);
  ASSERT_EQ(rounds.round.frontiers.size(), 1);
  EXPECT_EQ(rounds.round.frontiers[0].setback, Setback::kNotSeen);
}

// Unknown space shows through a gap too narrow to pass.
TEST(Round, LeavesAFrontierBeyondAGapTooNarrowToPass) {
  const Scene scene({"######################",  //
                     "#......#............??",  //
                     "#......#............??",  //
                     "#..a................??",  //
                     "#......#............??",  //
                     "#......#............??",  //
                     "######################"},
                    0.3);
  Rounds rounds(scene, "a");
  rounds.Play();
  EXPECT_FALSE(rounds.round.busy);
  EXPECT_FALSE(rounds.round.blind);
  EXPECT_EQ(rounds.round.frontiers.size(), 1);
}

TEST(Round, LooksIntoAGapTooNarrowToEnterOnlyFromNearBy) {
  const Scene scene({"##################",  //
                     "?#...............#",  //
                     "?#...............#",  //
                     "??..a..........b.#",  //
                     "?#...............#",  //
                     "?#...............#",  //
                     "##################"},
                    0.35);
  Rounds rounds(scene, "ab");
  rounds.Play();
  EXPECT_TRUE(rounds.HasGoal(0));
  EXPECT_FALSE(rounds.HasGoal(1));
}

TEST(Round, LetsARobotOutThroughTheTightGapThatItCameInBy) {
  const Scene scene({"################",  //
                     "??.......#.....#",  //
                     "??.......#.....#",  //
                     "??...a......b..#",  //
                     "??.......#.....#",  //
                     "??.......#.....#",  //
                     "################"},
                    0.4);
  Rounds stranger(scene, "b");
  stranger.Play();
  EXPECT_FALSE(stranger.HasGoal());

  Rounds rounds(scene, "a");
  rounds.Play();
  rounds.round.scouts[0].goal.reset();
  rounds.MoveTo(scene['b']);
  rounds.Play();
  EXPECT_TRUE(rounds.HasGoal());
}

TEST(Round, SendsAVisitorToStopShortOfItsHostBeforeItExplores) {
  const Scene scene = DeadEnd();
  Rounds rounds(scene, "a");
  rounds.Play();
  rounds.round.scouts[0].duty.visit = {
      .host = {.in_submap = scene['b']}, .side = {.in_submap = scene['a']}, .host_radius_m = 0.18};
  rounds.Play();
  EXPECT_LT((rounds.GoalOf().position - scene['b'] + Point2(1, 0)).norm(), 0.1);
  rounds.round.scouts[0].goal_state = GoalState::kReached;
  rounds.Play();
  EXPECT_FALSE(rounds.round.scouts[0].duty.visit);
  EXPECT_LT(rounds.GoalOf().position.x(), 2.1);
}

TEST(Round, DoesNotTakeAnEmptyMapForAFinishedOne) {
  Rounds rounds(Scene({"????", "????", "????", "????"}), "");
  rounds.round.scouts.push_back({.robot = {.capabilities = SmallRobot(), .map_from_body = Pose2(1, 1, 0)}});
  rounds.Play();
  EXPECT_TRUE(rounds.round.busy || rounds.round.blind);
}

TEST(Round, MovesARobotThatIsInTheMiddleOfARingOfFrontier) {
  const Scene scene({"???????", "??...??", "?.....?", "?..a..?", "?.....?", "??...??", "???????"}, 0.25);
  Rounds rounds(scene, "a");
  rounds.Play();
  EXPECT_GT((rounds.GoalOf().position - scene['a']).norm(), 0.3);
}

TEST(Round, MovesARobotThatStandsOnTheFrontier) {
  Rounds rounds(DeadEnd(), "a");
  rounds.MoveTo({1.02, 1.25});
  rounds.Play();
  EXPECT_GT((rounds.GoalOf().position - Point2(1.02, 1.25)).norm(), 0.3);
}

TEST(Round, IgnoresFrontiersOutsideTheBoundary) {
  Rounds rounds(Corridor(), "a");
  rounds.round.boundary = {{3, 0}, {20, 0}, {20, 3}, {3, 3}};
  rounds.Play();
  EXPECT_EQ(rounds.round.frontiers.size(), 1);
  EXPECT_GT(rounds.GoalOf().position.x(), 9);
}

TEST(Round, LetsOneOfTwoRobotsThatBlockEachOtherGoOn) {
  const Scene scene({"########################",  //
                     "#######.....############",  //
                     "#######.....############",  //
                     "??..........a.b........#",  //
                     "########################"},
                    0.6);
  Rounds rounds(scene, "ab");
  rounds.Play();
  for (int meeting = 0; meeting < 3; ++meeting) {
    for (const int robot : {0, 1}) rounds.Fail(GoalFailure::kBlockedByRobot, robot);
    rounds.Play();
    EXPECT_LT(rounds.GoalOf(0).position.x(), 3);
    EXPECT_FALSE(rounds.HasGoal(1));
  }
}

TEST(Round, TurnsARobotBackFromAStrangerInALane) {
  Rounds rounds(Scene({"################", "??....a.......??", "################"}, 0.6), "a");
  rounds.Play();
  ASSERT_LT(rounds.GoalOf().position.x(), 3);
  rounds.Fail(GoalFailure::kBlockedByRobot);
  rounds.Play();
  EXPECT_GT(rounds.GoalOf().position.x(), 7);
}

}  // namespace
}  // namespace covey
