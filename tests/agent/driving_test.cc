// One robot and its goal, in the simulator.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "shared/config/profile_file.h"
#include "tests/agent/course.h"

namespace covey {
namespace {

class Driving : public ::testing::TestWithParam<std::string> {
 protected:
  Course Drive(const World& world, const Pose2& start, std::vector<Point2> route, double most_s = 40) const {
    Course course(world, {{profile_, start, std::move(route)}});
    course.Run(most_s);
    EXPECT_EQ(course.simulator().collisions(), 0);
    return course;
  }

  double half_width_m() const { return profile_.footprint.InnerRadius(); }
  double half_length_m() const { return 1 - profile_.footprint.DistanceTo({1, 0}); }

  const RobotProfile profile_ = LoadRobotProfile(GetParam()).value();
};

TEST_P(Driving, CrossesAFreeHallAtFullSpeedWithoutWeaving) {
  Course course = Drive(Hall(10, 4), {1, 2, 0}, {{9, 2}});
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_LT(course.DistanceTo({9, 2}), 0.12);
  EXPECT_LT(course.simulator().time_s(), 8 / profile_.drive.max_speed_mps + 1.5);
  double turned_rad = 0;
  for (const Twist2& command : course.runner().commands) {
    EXPECT_GE(command.vx, 0);
    turned_rad += std::abs(command.wz) * Simulator::kStepS;
  }
  EXPECT_LT(turned_rad, 0.3);
}

TEST_P(Driving, FacesTheGoalsWayOnArrival) {
  Course course(Hall(5, 4), {{profile_, {1, 2, 0}, {{3, 2}}, 2.5}});
  course.Run(15);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_NEAR(course.simulator().world_from_body(0).yaw(), 2.5, 0.12);
}

TEST_P(Driving, PassesAGapTenCentimetresWiderThanItsBodyFromAnySide) {
  const double half_gap_m = half_width_m() + 0.05;
  for (const double depth_m : {0.1, 1.0}) {
    for (const Pose2& start : {Pose2(1, 2, 0), Pose2(1.5, 0.8, 1), Pose2(2.5, 3.3, -2), Pose2(2.4, 2.1, 3)}) {
      World world = Hall(6, 4);
      world.shapes = {Block({3, 0}, {3 + depth_m, 2 - half_gap_m}), Block({3, 2 + half_gap_m}, {3 + depth_m, 4})};
      Course course = Drive(world, start, {{2.6, 2}, {3.4 + depth_m, 2}, {5, 3}});
      EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached) << depth_m << " from " << start.x();
      EXPECT_LT(course.simulator().time_s(), 20) << depth_m << " from " << start.x();
    }
  }
}

TEST_P(Driving, ThreadsThinLegsThatTheRouteIgnores) {
  World world = Hall(8, 4);
  for (int row = 0; row < 4; ++row) {
    for (int leg = 0; leg < 4; ++leg)
      world.shapes.push_back(Leg({2.5 + row, 0.4 + 0.8 * leg + 0.35 * (row % 2)}, 0.01));
  }
  EXPECT_EQ(Drive(world, {1, 2, 0}, {{7, 2}}).runner().status.goal_state, GoalState::kReached);
}

TEST_P(Driving, LeavesAWallThatItStartsAgainst) {
  const double end_on_m = half_length_m() + 0.03;
  for (const Pose2& start : {Pose2(2, end_on_m, kPi / 2), Pose2(2, end_on_m, -kPi / 2),
                             Pose2(2, half_width_m() + 0.05, 0), Pose2(2, half_width_m() + 0.05, kPi)}) {
    EXPECT_EQ(Drive(Hall(5, 4), start, {{4, 1}}).runner().status.goal_state, GoalState::kReached) << start.yaw();
  }
}

TEST_P(Driving, DoesNotSwingIntoALegThatStoodBehindItFromTheStart) {
  for (const double side : {-1, 1}) {
    World world = Hall(5, 4);
    world.shapes = {Leg({3 - half_length_m() - 0.04, 2}, 0.02)};
    EXPECT_EQ(Drive(world, {3, 2, 0}, {{1, 2 + side}}).runner().status.goal_state, GoalState::kReached);
  }
}

TEST_P(Driving, GetsOutOfADeadEndTooNarrowToTurnIn) {
  World world = Hall(6, 4);
  const double half_gap_m = half_width_m() + 0.08;
  world.shapes = {Block({4, 0}, {6, 2 - half_gap_m}), Block({4, 2 + half_gap_m}, {6, 4})};
  Course course(world, {{profile_, {2, 2, 0}, {{5.4, 2}}}});
  course.Run(20);
  ASSERT_EQ(course.runner().status.goal_state, GoalState::kReached);
  course.runner().directive.goal = {.id = 2, .position = {2, 2}};
  course.Run(30);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_EQ(course.simulator().collisions(), 0);
}

TEST_P(Driving, SaysSoonThatTheWayIsShut) {
  World world = Hall(8, 3);
  world.shapes = {Block({3, 0}, {3.1, 3})};
  Course course = Drive(world, {1, 1.5, 0}, {{7, 1.5}}, 12);
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kNoPath);
}

TEST_P(Driving, SaysSoonThatTheGoalIsInAWall) {
  World world = Hall(8, 3);
  world.shapes = {Block({3, 0}, {4, 3})};
  Course course = Drive(world, {1, 1.5, 0}, {{3.15, 1.5}}, 12);
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kGoalInObstacle);
}

TEST_P(Driving, StopsWhenItsGoalIsTakenAway) {
  Course course = Drive(Hall(10, 4), {1, 2, 0}, {{9, 2}}, 3);
  const Point2 told_at = course.simulator().world_from_body(0).position();
  course.runner().directive.goal.reset();
  course.StepFor(3);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kNone);
  EXPECT_LT(course.DistanceTo(told_at), 0.35);
}

TEST_P(Driving, TakesACorrectionOfItsPoseWithoutAJumpAndEndsAtTheTrueGoal) {
  const Pose2 start(1, 2, 0);
  Course course(Hall(10, 5), {{profile_, start, {{8, 2}}}});
  course.runner().directive.map_from_local = Pose2(1.3, 1.5, -0.1);
  course.Run(4);
  const auto error_m = [&] {
    return course.DistanceTo(course.runner().agent.map_from_body().value_or(Pose2()).position());
  };
  EXPECT_GT(error_m(), 0.5);

  const Pose2 before = course.runner().status.local_from_body;
  course.runner().directive.map_from_local = start;
  course.Step();
  EXPECT_LT(error_m(), 0.1);
  EXPECT_LT(Distance(before, course.runner().status.local_from_body), 0.1);
  course.Run(20);
  EXPECT_LT(course.DistanceTo({8, 2}), 0.12);
}

INSTANTIATE_TEST_SUITE_P(Robots, Driving, ::testing::Values("turtlebot", "pioneer"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace covey
