// What stops a robot, and what operators can tell it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "agent/orders.h"
#include "shared/config/profile_file.h"
#include "tests/agent/course.h"

namespace covey {
namespace {

using ::testing::HasSubstr;

Course DownTheHall(const RobotProfile& profile = {}, const World& world = Hall(12, 3),
                   const AgentOptions& options = {}) {
  return {world, {{profile, {2, 1.5, 0}, {{10, 1.5}}, std::nullopt, true, options}}};
}

double SpeedAfter(double seconds, Course& course) {
  course.StepFor(seconds);
  return std::hypot(course.runner().status.velocity.vx, course.runner().status.velocity.vy);
}

TEST(Halting, AStopHoldsUntilItIsReleasedAndTheGoalWaits) {
  Course course = DownTheHall();
  ASSERT_GT(SpeedAfter(1, course), 0.4);
  course.runner().directive.orders = {.revision = 1, .stopped = true};
  EXPECT_EQ(SpeedAfter(1, course), 0);
  course.runner().directive.orders = {};  // A server that has lost its database.
  EXPECT_EQ(SpeedAfter(20, course), 0);
  EXPECT_EQ(course.runner().status.halt, Halt::kOperator);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kDriving);

  course.runner().directive.orders = {.revision = 2};
  EXPECT_GT(SpeedAfter(1, course), 0.4);
  EXPECT_EQ(course.runner().status.halt, Halt::kNone);
  EXPECT_EQ(course.runner().status.orders_revision, 2);
}

TEST(Halting, SettingsApplyAllOrNoneOverTheRobotsOwn) {
  Course course = DownTheHall();
  Orders& orders = course.runner().directive.orders;
  orders = {.revision = 1, .settings = {"agent.navigation.max_speed_mps=0.2", "agent.navigation.planner=vfh"}};
  EXPECT_NEAR(SpeedAfter(2, course), 0.2, 0.02);
  orders = {.revision = 2, .settings = {"agent.navigation.max_speed_mps=0.4", "agent.navigation.safety.margin_m=0"}};
  EXPECT_NEAR(SpeedAfter(2, course), 0.2, 0.02);
  EXPECT_THAT(course.runner().status.orders_refusal, HasSubstr("safety.margin_m"));
  orders = {.revision = 3};
  EXPECT_NEAR(SpeedAfter(2, course), 0.5, 0.02);
  EXPECT_EQ(course.runner().status.orders_refusal, "");
}

TEST(Halting, ARobotRefusesToBeBlinded) {
  Course course = DownTheHall();
  course.runner().directive.orders = {.revision = 1, .settings = {"agent.obstacles.use_lidar=false"}};
  course.Step();
  EXPECT_THAT(course.runner().status.orders_refusal, HasSubstr("would see no obstacles"));
}

TEST(Halting, ABadSettingIsRefusedByName) {
  for (const std::string key : {"agent.navigation.max_speed_mps", "agent.navigation.planner", "agent.obstacles.nothing",
                                "agent.mapping.submap_length_m", "server.anything"}) {
    for (const std::string value : {"=-1", "=nan", "=", ""}) {
      const std::vector<std::string> settings = {key + value};
      EXPECT_THAT(std::string(WithLiveSettings({}, settings).status().message()), HasSubstr(key));
    }
  }
}

TEST(Halting, TheOctreeIsSentOnceForEachRequest) {
  Course course = DownTheHall(LoadRobotProfile("mpo700").value());
  course.StepFor(0.5);
  course.runner().directive.orders = {.revision = 1, .send_octree = 1};
  course.StepFor(0.3);
  course.runner().directive.orders = {.revision = 2, .clear_octree = 2, .send_octree = 1};
  course.StepFor(0.3);
  EXPECT_THAT(course.runner().octrees, ::testing::ElementsAre(::testing::StartsWith("# Octomap")));
}

class EachDrive : public ::testing::TestWithParam<std::string> {
 protected:
  const RobotProfile profile_ = LoadRobotProfile(GetParam()).value();
  Course course_{Hall(30, 10), {{profile_, {4, 5, 0}, {{26, 5}}, std::nullopt, true}}};
};

TEST_P(EachDrive, StandsWhileItsEmergencyStopIsDown) {
  ASSERT_GT(SpeedAfter(1.5, course_), 0.3);
  course_.tamper = [](SensorFrame& frame) { frame.emergency_stop = true; };
  EXPECT_LT(SpeedAfter(3, course_), 0.01);
  EXPECT_EQ(course_.runner().status.halt, Halt::kEmergencyStop);
  course_.tamper = nullptr;
  EXPECT_GT(SpeedAfter(1.5, course_), 0.3);
}

TEST_P(EachDrive, StopsAndThenGivesUpWhenOneLidarFallsSilent) {
  ASSERT_GT(SpeedAfter(1.5, course_), 0.3);
  course_.tamper = [](SensorFrame& frame) { frame.scans.pop_back(); };
  EXPECT_LT(SpeedAfter(3.5, course_), 0.01);
  EXPECT_EQ(course_.runner().status.halt, Halt::kSensorSilent);
  EXPECT_EQ(course_.runner().status.goal_state, GoalState::kDriving);
  course_.StepFor(2.5);
  EXPECT_EQ(course_.runner().status.goal_failure, GoalFailure::kSensorSilent);
}

INSTANTIATE_TEST_SUITE_P(Robots, EachDrive, ::testing::Values("jackal", "mpo700", "mainbot"),
                         [](const auto& test) { return test.param; });

TEST(Halting, ACameraThatSendsEmptyCloudsStopsARobotThatReliesOnIt) {
  for (const bool use_depth : {true, false}) {
    Course course =
        DownTheHall(LoadRobotProfile("mpo700").value(), Hall(12, 3), {.obstacles = {.use_depth = use_depth}});
    ASSERT_GT(SpeedAfter(1.5, course), 0.3);
    course.tamper = [](SensorFrame& frame) { frame.clouds.assign(1, {}); };
    EXPECT_EQ(SpeedAfter(2, course) == 0, use_depth);
    EXPECT_EQ(course.runner().status.halt, use_depth ? Halt::kSensorSilent : Halt::kNone);
    EXPECT_EQ(course.runner().status.clouds_dropped, 20);
  }
}

TEST(Halting, ARobotThatBumpsALowBoxBacksOffAndGoesRound) {
  World world = Hall(12, 3);
  world.shapes = {Block({4, 1.4}, {4.3, 1.6})};
  world.shapes[0].z_max_m = 0.1;
  Course course = DownTheHall({.has_bumper = true}, world);
  while (course.runner().status.halt != Halt::kBumper && course.simulator().time_s() < 6) course.Step();
  ASSERT_EQ(course.runner().status.halt, Halt::kBumper);
  course.StepFor(0.5);
  const int collisions = course.simulator().collisions();
  course.Run(30);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_EQ(course.simulator().collisions(), collisions);
}

TEST(Halting, ARobotThatIsTouchedJustBehindItsSideLeavesForwards) {
  Course course = DownTheHall({.has_bumper = true});
  course.tamper = [](SensorFrame& frame) { frame.bumps = {0.18 * UnitVector(Radians(105))}; };
  EXPECT_NEAR(SpeedAfter(1, course), 0.1, 0.02);
  EXPECT_GT(course.runner().status.velocity.vx, 0);
}

TEST(Halting, AnOperatorClearsTheMarkOfABump) {
  for (const bool cleared : {false, true}) {
    Course course = DownTheHall({.has_bumper = true});
    course.tamper = [](SensorFrame& frame) { frame.bumps = {{0.18, 0}}; };
    course.Step();
    course.tamper = nullptr;
    if (cleared) course.runner().directive.orders = {.revision = 1, .clear_octree = 1};
    double aside_m = 0;
    while (course.simulator().world_from_body(0).x() < 3 && course.simulator().time_s() < 15) {
      course.Step();
      aside_m = std::max(aside_m, std::abs(course.simulator().world_from_body(0).y() - 1.5));
    }
    // To pass the mark, the robot must move aside by more than its own radius.
    EXPECT_EQ(aside_m < 0.18, cleared) << aside_m;
  }
}

TEST(Halting, ASlowRobotStopsAtAStairwellThatItsCliffSensorFinds) {
  World world = Hall(12, 3);
  world.shapes = {Block({2.8, 1.35}, {3.2, 1.65})};
  world.shapes[0].z_min_m = -1;
  world.shapes[0].z_max_m = 0;
  // On a boom, since the simulator lets no part of the body over a hole.
  Course course = DownTheHall({.cliff_sensors = {{0.3, 0}}}, world, {.navigation = {.max_speed_mps = 0.2}});
  while (course.runner().status.halt != Halt::kCliff && course.simulator().time_s() < 6) course.Step();
  EXPECT_EQ(course.runner().status.halt, Halt::kCliff);
  course.Run(12);
  EXPECT_GT(course.simulator().world_from_body(0).x(), 3.2);
  EXPECT_EQ(course.simulator().collisions(), 0);
}

// Whether the gate lets a sliding disc of radius 0.18 m hold `velocity` beside a post at `post`.
bool MayHold(const Twist2& velocity, const Point2& post, const std::vector<Point2>& bumps = {}) {
  const RobotProfile profile{
      .drive = {.max_speed_mps = 2, .max_acceleration_mps2 = 10, .type = DriveType::kOmnidirectional}};
  SafetyGate gate({}, profile);
  gate.Watch({.scans = {{.range_max_m = 8, .ranges_m = {5}}}, .bumps = bumps});
  const BodyState now{.velocity = velocity};
  const Twist2 passed = gate.Limit(velocity, {now, Advance(now, velocity, 0.1, profile.drive), 0.1}, {{&post, 1}});
  return std::hypot(passed.vx - velocity.vx, passed.vy - velocity.vy) < 1e-9;
}

TEST(Halting, TheProtectiveFieldGrowsWithSpeedInAnyDirection) {
  // The post is passed at 0.1 m, and the margin is 0.02 m and 0.08 s.
  EXPECT_TRUE(MayHold({.vy = 0.9}, {0.28, 0.25}));
  EXPECT_FALSE(MayHold({.vy = 1.2}, {0.28, 0.3}));
  EXPECT_FALSE(MayHold({.vy = -0.9}, {0, -0.4}));
}

TEST(Halting, APressedBumperAllowsOnlyACreepAwayFromIt) {
  EXPECT_FALSE(MayHold({.vy = 0.05}, {9, 9}, {{0, 0.18}}));
  EXPECT_TRUE(MayHold({.vy = -0.1}, {9, 9}, {{0, 0.18}}));
  EXPECT_FALSE(MayHold({.vy = -0.5}, {9, 9}, {{0, 0.18}}));
}

}  // namespace
}  // namespace covey
