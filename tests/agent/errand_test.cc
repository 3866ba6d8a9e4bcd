// Errands in the simulator, with each local planner and both drives that turn on the spot.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <string>
#include <tuple>
#include <utility>

#include "shared/config/profile_file.h"
#include "tests/agent/course.h"

namespace covey {
namespace {

class Errands : public ::testing::TestWithParam<std::tuple<std::string, PlannerKind>> {
 protected:
  Errands() {
    profile_.planner = std::get<PlannerKind>(GetParam());
    profile_.cameras.clear();
  }

  Course Send(const World& world, const Pose2& start, std::vector<Point2> route, double most_s = 30) const {
    Course course(world,
                  {{.profile = profile_, .world_from_start = start, .route = std::move(route), .is_errand = true}});
    course.Run(most_s);
    EXPECT_EQ(course.simulator().collisions(), 0);
    return course;
  }

  double half_width_m() const { return profile_.footprint.InnerRadius(); }
  double half_length_m() const { return 1 - profile_.footprint.DistanceTo({1, 0}); }

  RobotProfile profile_ = LoadRobotProfile(std::get<std::string>(GetParam())).value();
};

TEST_P(Errands, NeitherWeavesNorReversesOnAStraightFreePath) {
  Course course = Send(Hall(8, 4), {1, 2, 0}, {{7, 2}});
  EXPECT_LT(course.DistanceTo({7, 2}), 0.15);
  EXPECT_LT(course.simulator().time_s(), 6 / profile_.drive.max_speed_mps + 2);
  double turned_rad = 0;
  double slid_m = 0;
  for (const Twist2& command : course.runner().commands) {
    EXPECT_GE(command.vx, 0);
    turned_rad += std::abs(command.wz) * Simulator::kStepS;
    slid_m += std::abs(command.vy) * Simulator::kStepS;
  }
  EXPECT_LT(turned_rad, 0.3);
  EXPECT_LT(slid_m, 0.1);
}

TEST_P(Errands, PassesAGapTenCentimetresWiderThanItsBody) {
  const double half_gap_m = half_width_m() + 0.05;
  for (const auto& [depth_m, start] : {std::pair(0.1, Pose2(1.5, 0.8, 1)), std::pair(0.8, Pose2(2.2, 3.2, -2))}) {
    World world = Hall(6, 4);
    world.shapes = {Block({3, 0}, {3 + depth_m, 2 - half_gap_m}), Block({3, 2 + half_gap_m}, {3 + depth_m, 4})};
    Course course = Send(world, start, {{2.4, 2}, {3.6 + depth_m, 2}, {5, 2.5}});
    EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached) << depth_m;
  }
}

TEST_P(Errands, GetsOutFromInsideTheInflatedZone) {
  for (const Pose2& start : {Pose2(2, half_length_m() + 0.03, -kPi / 2), Pose2(2, half_width_m() + 0.05, kPi)}) {
    EXPECT_EQ(Send(Hall(5, 3), start, {{3.5, 1.2}}).runner().status.goal_state, GoalState::kReached) << start.yaw();
  }
}

TEST_P(Errands, SaysWithinTwoSecondsThatAGoalInViewIsInAWall) {
  World world = Hall(6, 3);
  world.shapes = {Block({3, 0}, {4, 3})};
  EXPECT_EQ(Send(world, {1, 1.5, 0}, {{3.1, 1.5}}, 2).runner().status.goal_failure, GoalFailure::kGoalInObstacle);
}

TEST_P(Errands, SaysThatAGoalBehindAWallIsCutOff) {
  World world = Hall(6, 3);
  world.shapes = {Block({2.5, 0}, {2.6, 3})};
  EXPECT_EQ(Send(world, {1, 1.5, 0}, {{5, 1.5}}, 12).runner().status.goal_failure, GoalFailure::kNoPath);
}

TEST_P(Errands, GoesRoundAPersonWhoWaitsForItInACorridor) {
  World world = Hall(8, 2.2);
  world.walkers = {{.path = {{6, 1.1}, {0.5, 1.1}}}};
  EXPECT_EQ(Send(world, {2, 1.1, 0}, {{7, 1.1}}).runner().status.goal_state, GoalState::kReached);
}

std::string NameOfErrand(const ::testing::TestParamInfo<Errands::ParamType>& test) {
  constexpr std::array kNames = {"_dwa", "_teb", "_vfh"};
  return std::get<0>(test.param) + kNames[static_cast<size_t>(std::get<1>(test.param))];
}

INSTANTIATE_TEST_SUITE_P(Planners, Errands,
                         ::testing::Combine(::testing::Values("jackal", "mpo700"),
                                            ::testing::Values(PlannerKind::kDwa, PlannerKind::kTeb, PlannerKind::kVfh)),
                         NameOfErrand);

Entrant JackalTo(const Pose2& start, const Point2& goal) {
  return {.profile = LoadRobotProfile("jackal").value(), .world_from_start = start, .route = {goal}, .is_errand = true};
}

TEST(AnErrand, FindsAWayTwoMetresFromAStraightRoute) {
  World world = Hall(10, 6);
  world.shapes = {Block({5, 0}, {5.1, 4.6})};
  Course course(world, {JackalTo({1, 3, 0}, {9, 3})});
  course.Run(10);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
}

TEST(AnErrand, LeavesAWallThreeCentimetresFromItsSide) {
  for (const double yaw : {0.0, kPi}) {
    Course course(Hall(6, 4), {JackalTo({3, 0.33 / 2 + 0.03, yaw}, {4, 2})});
    course.Run(40);
    EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached) << yaw;
    EXPECT_EQ(course.simulator().collisions(), 0);
  }
}

TEST(AnErrand, KeepsItsSpeedWhileTheServerMendsTheRoute) {
  Course course(Hall(14, 4), {JackalTo({1, 2, 0}, {13, 2})});
  for (int step = 0; step < 70; ++step) {
    course.runner().directive.goal->route.front() = course.simulator().world_from_body(0).position();
    course.Step();
  }
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);  // Six seconds at its top speed.
}

TEST(AnErrand, TouchesNobodyWhoStepsOutOfASideDoor) {
  for (const double hidden_m : {0.3, 0.6, 0.9, 1.2, 1.5, 1.8}) {
    World world = Hall(15, 6);
    for (int door = 0; door < 5; ++door) {
      const double x = 3 + 2.4 * door;
      world.shapes.push_back(Block({x - 1.9, 0}, {x - 0.5, 2.3}));
      world.shapes.push_back(Block({x - 1.9, 3.7}, {x - 0.5, 6}));
      world.walkers.push_back({.path = {{x, 2.3 - hidden_m}, {x, 5.5}}, .speed_mps = 1.4});
    }
    Course course(world, {JackalTo({0.6, 3, 0}, {14, 3})});
    course.Run(30);
    EXPECT_EQ(course.simulator().collisions(), 0) << hidden_m;
    // With no server to try again, it may also end before someone who waits for it.
    const RobotStatus& status = course.runner().status;
    EXPECT_TRUE(status.goal_state == GoalState::kReached || status.goal_failure == GoalFailure::kBlockedByRobot)
        << hidden_m;
  }
}

TEST(AnErrand, IsNotLedAstrayByPeopleWhoAreAllThatItSeesAlongACorridor) {
  World world = Hall(40, 3);
  for (const double y : {0.4, 1.0, 2.0, 2.6}) world.walkers.push_back({.path = {{14 + y, y}, {30, y}}});
  Course course(world, {JackalTo({12, 1.5, 0}, {20, 1.5})});
  course.Run(30);
  EXPECT_LT(course.DistanceTo({20, 1.5}), 0.4);  // Odometry is wrong by up to 2%.
}

}  // namespace
}  // namespace covey
