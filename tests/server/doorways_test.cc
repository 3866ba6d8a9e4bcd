#include <gtest/gtest.h>

#include "shared/config/profile_file.h"
#include "tests/server/simulated_site.h"

namespace covey {
namespace {

Shape Block(double left, double bottom, double right, double top) {
  return {.world_from_shape = Pose2((left + right) / 2, (bottom + top) / 2, 0),
          .outline = Footprint::Rectangle(right - left, top - bottom)};
}

struct Hallway {
  double length_m = 20;
  double doorway_x = 2.5;
  double doorway_m = 1;
  double wall_m = 0.2;  // The door is 0.1 m thick, and in the middle of it.
  double opens_s = 0;

  // A corridor 2 m wide along x, with one room of 4 m by 3 m to the north, whose corners do not show from outside.
  World Build() const {
    const double left = doorway_x - doorway_m / 2;
    const double right = doorway_x + doorway_m / 2;
    Shape door = Block(left, 1.95 + wall_m / 2, right, 2.05 + wall_m / 2);
    door.until_s = opens_s;
    return {.floor = OccupancyGrid({{0, 0}, 0.05, static_cast<int>(length_m * 20), 100}, Occupancy::kFree),
            .shapes = {door, Block(0, 2, left, 2 + wall_m), Block(right, 2, length_m, 2 + wall_m),
                       Block(0, 2, doorway_x - 2, 5), Block(doorway_x + 2, 2, length_m, 5),
                       Block(doorway_x - 1, 3.5, doorway_x + 1, 3.7)}};
  }
  Point2 BehindTheScreen() const { return {doorway_x, 4.2}; }
};

CoordinatorOptions Looking(DoorOptions::Look look) {
  CoordinatorOptions options;
  options.exploration.doors.look = look;
  return options;
}

class Doorways : public testing::TestWithParam<Strategy> {
 protected:
  static void Explore(SimulatedSite& site) {
    site.Submit({.strategy = GetParam()});
    EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  }
};

// The robot goes to one end, and passes the door again on its way to the other.
TEST_P(Doorways, ARobotThatPassesADoorWhichHasOpenedGoesIn) {
  const Hallway hallway{.length_m = 26, .doorway_x = 13, .wall_m = 0.1, .opens_s = 12};
  SimulatedSite site(hallway.Build(), {{Pose2(13, 1, 0)}}, Looking(DoorOptions::Look::kNone));
  Explore(site);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kFree);
}

// By then the robot is out of range, and has no other reason to come back.
TEST_P(Doorways, ARobotGoesBackToADoorThatOpenedOutOfSight) {
  const Hallway hallway{.length_m = 24, .opens_s = 24};
  SimulatedSite site(hallway.Build(), {{Pose2(1, 1, 0)}});
  Explore(site);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kFree);
  EXPECT_EQ(site.CountEvents("door_check"), 1);
}

// The door is flush with the wall, and a few beams get through it from 4 m down the corridor.
TEST_P(Doorways, ARobotGoesBackToADoorThatItGlimpsedOpen) {
  const Hallway hallway{.wall_m = 0.1, .opens_s = 11};
  SimulatedSite site(hallway.Build(), {{Pose2(1, 1, 0)}});
  Explore(site);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kFree);
}

// The doorway is 0.55 m wide, the turtlebot 0.36 m and the mpo700 0.52 m. The mpo700 starts nearer, and is faster.
TEST_P(Doorways, ARoomGoesToTheRobotThatFitsItsDoorway) {
  const Hallway hallway{.length_m = 12, .doorway_x = 8, .doorway_m = 0.55};
  SimulatedSite site(hallway.Build(),
                     {{.world_from_start = Pose2(6, 1, 0), .profile = LoadRobotProfile("mpo700").value()},
                      {.world_from_start = Pose2(1, 1, 0), .profile = LoadRobotProfile("turtlebot").value()}});
  Explore(site);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kFree);
  EXPECT_TRUE(site.mission().unreached.empty());
  const Trajectories truth = site.simulator().Truth();
  for (const StampedPose& stamped : truth.at("robot1")) ASSERT_LT(stamped.pose.y(), 1.8);
}

INSTANTIATE_TEST_SUITE_P(EveryStrategy, Doorways,
                         testing::Values(Strategy::kLookahead, Strategy::kClassic, Strategy::kNearest));

TEST(DoorLooks, EndAfterOneAtADoorThatStaysShut) {
  SimulatedSite site(Hallway{.length_m = 24, .opens_s = Shape::kForever}.Build(), {{Pose2(1, 1, 0)}});
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.CountEvents("door_check"), 1);
}

TEST(DoorLooks, CanBeTurnedOff) {
  const Hallway hallway{.length_m = 24, .opens_s = 24};
  SimulatedSite site(hallway.Build(), {{Pose2(1, 1, 0)}}, Looking(DoorOptions::Look::kNone));
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kUnknown);
}

TEST(DoorLooks, AtAllWallsFindAFlushDoorThatOpenedOutOfSight) {
  const Hallway hallway{.length_m = 24, .wall_m = 0.1, .opens_s = 24};
  CoordinatorOptions options = Looking(DoorOptions::Look::kAll);
  options.exploration.doors.budget_m = 30;
  SimulatedSite site(hallway.Build(), {{Pose2(1, 1, 0)}}, options);
  site.Submit();
  EXPECT_EQ(site.Finish().state, MissionState::kComplete);
  EXPECT_EQ(site.At(hallway.BehindTheScreen()), Occupancy::kFree);
}

}  // namespace
}  // namespace covey
