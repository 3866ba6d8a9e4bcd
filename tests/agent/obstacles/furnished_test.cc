// Whole missions among furniture, with the server in the loop.
#include <gtest/gtest.h>

#include <algorithm>

#include "cli/simulation/in_process.h"
#include "shared/config/profile_file.h"
#include "tests/support/results.h"

namespace covey {
namespace {

SimulationPlan Crossing(const std::string& robot) {
  return {.world = Must(LoadWorld("furnished")),
          .profile = Must(LoadRobotProfile(robot)),
          .starts = {Pose2(1.5, 4, 0)},
          .mission = {.task = Task::kGoto, .destinations = {{.position = {16.5, 4}}}}};
}

SimulationPlan LowCrossing() {
  SimulationPlan plan = Crossing("turtlebot");
  plan.profile.cameras = {{.mount = {.position = {-0.05, 0, 0.4}, .pitch = Radians(10)}}};
  return plan;
}

SimulationOutcome RunUntilEndOrCollision(const SimulationPlan& plan) {
  const std::unique_ptr<InProcessSimulation> simulation = Must(InProcessSimulation::Start(plan));
  const Simulator& simulator = simulation->simulator();
  while (!HasEnded(simulation->mission().state) && simulator.collisions() == 0 && simulator.time_s() < 120) {
    EXPECT_EQ(ErrorOf(simulation->Step()), "OK");
  }
  return simulation->Finish();
}

SimulationOutcome ExpectCompleteAndUntouched(const SimulationPlan& plan) {
  SimulationOutcome outcome = RunUntilEndOrCollision(plan);
  EXPECT_EQ(outcome.collisions, 0);
  EXPECT_EQ(outcome.mission.state, MissionState::kComplete) << outcome.mission.reason;
  return outcome;
}

TEST(Furnished, ATallRobotGoesRoundTableTopsLowBoxesAndTheStairwell) { ExpectCompleteAndUntouched(Crossing("mpo700")); }

TEST(Furnished, WithoutItsCameraItCollides) {
  SimulationPlan plan = Crossing("mpo700");
  plan.settings.agent.obstacles.use_depth = false;
  EXPECT_GT(RunUntilEndOrCollision(plan).collisions, 0);
}

TEST(Furnished, ItsCameraAloneGetsItThere) {
  SimulationPlan plan = Crossing("mpo700");
  plan.settings.agent.obstacles.use_lidar = false;
  ExpectCompleteAndUntouched(plan);
}

TEST(Furnished, ALowRobotGoesUnderATableAndRoundABoxThatIsBelowItsLidar) {
  SimulationPlan plan = LowCrossing();
  plan.mission.destinations[0].position = {10.5, 4};
  const SimulationOutcome outcome = ExpectCompleteAndUntouched(plan);
  EXPECT_TRUE(std::ranges::any_of(outcome.truth.at("robot1"), [](const StampedPose& at) {
    return (at.pose.position() - Point2(5, 4)).norm() < 0.4;
  }));
}

TEST(Furnished, ATallRobotLeavesACornerInWhichItCannotTurnToLook) {
  SimulationPlan plan = Crossing("mpo700");
  plan.world = {.floor = OccupancyGrid({.width = 120, .height = 80}, Occupancy::kFree)};
  plan.starts = {Pose2(0.44, 0.29, kPi)};
  plan.mission.destinations[0].position = {4, 2};
  ExpectCompleteAndUntouched(plan);
}

TEST(Furnished, ThreeTallRobotsExploreItWithoutACollision) {
  SimulationPlan plan = Crossing("mpo700");
  plan.starts = {Pose2(1.5, 4, 0), Pose2(1.5, 2.2, 0), Pose2(1.5, 5.8, 0)};
  plan.mission = {};
  EXPECT_TRUE(ExpectCompleteAndUntouched(plan).mission.unreached.empty());
}

TEST(Furnished, ARobotWithACameraAndNoLidarMapsARoom) {
  SimulationPlan plan = LowCrossing();
  plan.profile.lidars.clear();
  plan.world = {.floor = OccupancyGrid({.width = 160, .height = 100}, Occupancy::kFree),
                .shapes = {{Pose2(4, 1.5, 0), Footprint::Rectangle(0.2, 3), 0, 2.5},
                           {Pose2(4, 3.5, 0), Footprint::Rectangle(0.3, 0.3), 0, 0.1}}};
  plan.starts = {Pose2(1.5, 2, 0)};
  plan.mission = {};
  const OccupancyGrid map = ExpectCompleteAndUntouched(plan).maps.at(0).grid;
  const double cell_m = map.layout().resolution_m;
  EXPECT_NEAR(std::ranges::count(map.cells(), Occupancy::kFree) * cell_m * cell_m, 8 * 5 - 0.2 * 3, 3);
}

}  // namespace
}  // namespace covey
