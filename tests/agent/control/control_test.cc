#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>
#include <random>
#include <vector>

#include "agent/control/clearance.h"
#include "agent/control/dwa.h"
#include "agent/control/recovery.h"
#include "agent/control/safety_gate.h"
#include "tests/support/walls.h"

namespace covey {
namespace {

using ::testing::ElementsAre;

constexpr double kPeriodS = 0.1;

// At the origin, and facing along x. The robot is a turtlebot unless it is said to be oblong.
Motion Moving(const Twist2& velocity) {
  const BodyState now{.velocity = velocity};
  return {.now = now, .at_reply = Advance(now, velocity, kPeriodS, {}), .period_s = kPeriodS};
}

RobotProfile Oblong() { return {.footprint = Footprint::Rectangle(0.46, 0.38)}; }

TEST(Advance, ObeysTheLimitsOnAcceleration) {
  const BodyState state = Advance({}, {.vx = 5, .wz = -5}, 0.1, {});
  EXPECT_DOUBLE_EQ(state.velocity.vx, 0.1);
  EXPECT_DOUBLE_EQ(state.velocity.wz, -0.2);
  EXPECT_NEAR(state.local_from_body.x(), 0.005, 1e-9);
}

TEST(Clearance, MeasuresFromTheTrueOutline) {
  const RobotProfile profile = Oblong();
  const std::vector<Point2> leg = {{0, 0.5}};
  const Clearance clearance(profile.footprint, leg, {0, 0}, 1);
  EXPECT_NEAR(clearance.GapAt({}, 1), 0.5 - 0.19, 1e-9);
  EXPECT_NEAR(clearance.GapAt(Pose2(0, 0, kPi / 2), 1), 0.5 - 0.23, 1e-9);
  EXPECT_NEAR(clearance.GapToTurnAt({0, 0}), 0.5 - std::hypot(0.23, 0.19), 1e-9);
}

Twist2 Steer(const RobotProfile& profile, const Twist2& velocity, const Point2& end,
             const std::vector<Point2>& obstacles = {}) {
  const std::vector<Point2> path = {{0, 0}, end};
  return Dwa({}, profile).Steer({Moving(velocity), path, obstacles, 0.02});
}

TEST(Dwa, SpeedsStraightAlongAFreePath) {
  const Twist2 command = Steer({}, {.vx = 0.2}, {3, 0});
  EXPECT_NEAR(command.vx, 0.3, 1e-9);
  EXPECT_NEAR(command.wz, 0, 1e-9);
}

TEST(Dwa, BrakesForTheEndOfThePath) { EXPECT_LT(Steer({}, {.vx = 0.5}, {0.2, 0}).vx, 0.45); }

TEST(Dwa, TurnsOnTheSpotForAPathThatLeadsBack) {
  const Twist2 command = Steer({}, {}, {-3, 0.5});
  EXPECT_EQ(command.vx, 0);
  EXPECT_GT(command.wz, 0);
}

TEST(Dwa, SteersAwayFromAWallThatThePathGrazes) {
  EXPECT_LT(Steer({}, {.vx = 0.5}, {3, 0}, PointsOnWalls({{{-1, 0.24}, {3, 0.24}}})).wz, 0);
}

TEST(Dwa, ReversesWhereAnOblongBodyCannotTurnRound) {
  const std::vector<Point2> walls = PointsOnWalls({{{-3, 0.26}, {1, 0.26}, {1, -0.26}, {-3, -0.26}}});
  EXPECT_LT(Steer(Oblong(), {}, {-3, 0}, walls).vx, 0);
}

std::vector<Remedy> RemediesIn(double seconds, double speed_mps, double progress_mps) {
  RecoveryLadder ladder({}, 0, {});
  std::vector<Remedy> remedies;
  for (int step = 1; step * kPeriodS < seconds; ++step) {
    const double time_s = step * kPeriodS;
    const Remedy remedy = ladder.Update(time_s, Pose2(speed_mps * time_s, 0, 0), progress_mps * time_s);
    if (remedy != Remedy::kNone) remedies.push_back(remedy);
  }
  return remedies;
}

TEST(RecoveryLadder, ClimbsOneRungForEachStall) {
  EXPECT_THAT(RemediesIn(4.5 * RecoveryOptions().wait_s, 0, 0),
              ElementsAre(Remedy::kForget, Remedy::kTurn, Remedy::kBackUp, Remedy::kGiveUp));
}

TEST(RecoveryLadder, LeavesASlowRobotAlone) { EXPECT_THAT(RemediesIn(60, 0.1, 0.1), ElementsAre()); }

TEST(RecoveryLadder, NoticesMotionThatLeadsNowhere) {
  EXPECT_THAT(RemediesIn(15, 0.3, 0), ElementsAre(Remedy::kForget));
}

TEST(RecoveryLadder, StartsAgainAfterProgress) {
  RecoveryLadder ladder({}, 0, {});
  EXPECT_EQ(ladder.Update(2, {}, 0), Remedy::kForget);
  EXPECT_EQ(ladder.Update(4, Pose2(1, 0, 0), 1), Remedy::kNone);
  EXPECT_EQ(ladder.Update(6, Pose2(1, 0, 0), 1), Remedy::kForget);
}

SensorFrame FrameAt(double time_s, float range_m) {
  return {.time_s = time_s, .scans = {{.range_max_m = 8, .ranges_m = {range_m}}}};
}

SafetyGate AwakeGate(const RobotProfile& profile = {}) {
  SafetyGate gate({}, profile);
  gate.Watch(FrameAt(0, 5));
  return gate;
}

TEST(SafetyGate, PassesASafeCommandAndCapsAWildOne) {
  EXPECT_DOUBLE_EQ(AwakeGate().Limit({.vx = 0.4}, Moving({.vx = 0.4}), {}).vx, 0.4);
  EXPECT_DOUBLE_EQ(AwakeGate().Limit({.vx = 9}, Moving({.vx = 0.5}), {}).vx, 0.5);
  EXPECT_EQ(AwakeGate().Limit({.vx = std::numeric_limits<double>::quiet_NaN()}, Moving({}), {}).vx, 0);
}

TEST(SafetyGate, StopsWhenTheLidarSaysNothing) {
  SafetyGate gate = AwakeGate();
  gate.Watch(FrameAt(0.3, std::numeric_limits<float>::quiet_NaN()));
  EXPECT_GT(gate.Limit({.vx = 0.5}, Moving({}), {}).vx, 0);
  gate.Watch({.time_s = 0.6});
  EXPECT_EQ(gate.Limit({.vx = 0.5}, Moving({}), {}).vx, 0);
}

TEST(SafetyGate, LetsARobotLeaveAWallButNotNearIt) {
  const std::vector<Point2> wall = PointsOnWalls({{{0.19, -1}, {0.19, 1}}});
  EXPECT_EQ(AwakeGate().Limit({.vx = 0.1}, Moving({}), {wall}).vx, 0);
  EXPECT_LT(AwakeGate().Limit({.vx = -0.1}, Moving({}), {wall}).vx, 0);
}

TEST(SafetyGate, KeepsItsMarginFromOneThingWhileItTouchesAnother) {
  const std::vector<Point2> obstacles = {{-0.17, 0}, {0.192, 0}};
  EXPECT_EQ(AwakeGate().Limit({.vx = 0.02}, Moving({}), {obstacles}).vx, 0);
}

TEST(SafetyGate, KeepsABlindDriverOffEveryLeg) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-1, 1);
  for (const RobotProfile& profile : {RobotProfile(), Oblong()}) {
    std::vector<Point2> obstacles = PointsOnWalls({{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}}});
    obstacles.insert(obstacles.end(), {{0.5, 0.1}, {-0.4, 0.5}, {0, -0.6}});
    const Clearance clearance(profile.footprint, obstacles, {0, 0}, 2);
    const SafetyGate gate = AwakeGate(profile);
    BodyState state;
    Twist2 wish;
    Twist2 command;
    double driven_m = 0;
    for (int step = 0; step < 2000; ++step) {
      if (step % 20 == 0) wish = {.vx = any(random), .wz = 2 * any(random)};
      const Motion motion{state, Advance(state, command, kPeriodS, profile.drive), kPeriodS};
      command = gate.Limit(wish, motion, {obstacles});
      state = motion.at_reply;
      driven_m += std::abs(state.velocity.vx) * kPeriodS;
      ASSERT_GT(clearance.GapAt(state.local_from_body, 1), 0.01) << step;
    }
    EXPECT_GT(driven_m, 10);
  }
}

TEST(SafetyGate, KeepsApartTwoRobotsThatChargeEachOther) {
  const SafetyGate gate = AwakeGate();
  BodyState state{Pose2(-2, 0, 0)};
  Twist2 command;
  for (int step = 0; step < 100; ++step) {
    const std::vector<Point2> mirror_image = {{-state.local_from_body.x() - 0.18, 0}};
    const Motion motion{state, Advance(state, command, kPeriodS, {}), kPeriodS};
    const std::vector<NearbyRobot> robots = {{.position = mirror_image[0], .radius_m = 0.18}};
    command = gate.Limit({.vx = 0.5}, motion, {mirror_image, robots});
    state = motion.at_reply;
  }
  EXPECT_LT(state.local_from_body.x(), -0.18);
  EXPECT_GT(state.local_from_body.x(), -0.3);
}

}  // namespace
}  // namespace covey
