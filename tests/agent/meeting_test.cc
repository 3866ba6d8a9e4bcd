// Robots that share a floor, in the simulator.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "shared/config/profile_file.h"
#include "shared/grid/evidence_grid.h"
#include "tests/agent/course.h"

namespace covey {
namespace {

using enum Course::Acquaintance;

// Of the map that all the robots' keyframes make, a little way in from the walls of the hall.
int OccupiedCellsInside(Course& course, double length_m, double width_m) {
  constexpr double kCellM = 0.05;
  constexpr int kBorderCells = 4;
  EvidenceGrid map(kCellM);
  for (size_t robot = 0; robot < course.simulator().robots(); ++robot) {
    const Pose2 map_from_local = course.runner(robot).directive.map_from_local.value_or(Pose2());
    for (const Keyframe& keyframe : course.runner(robot).keyframes) {
      for (const PackedScan& scan : keyframe.scans) map.Insert(scan, map_from_local * keyframe.local_from_body());
    }
  }
  int cells = 0;
  for (int y = kBorderCells; y < width_m / kCellM - kBorderCells; ++y) {
    for (int x = kBorderCells; x < length_m / kCellM - kBorderCells; ++x) {
      if (map.At(Point2(x + 0.5, y + 0.5) * kCellM) == Occupancy::kOccupied) ++cells;
    }
  }
  return cells;
}

class Meeting : public ::testing::TestWithParam<std::string> {
 protected:
  std::vector<Entrant> HeadOn(double y) const {
    return {{profile_, {1, y, 0}, {{9, y}}}, {profile_, {9, y, kPi}, {{1, y}}}};
  }

  const RobotProfile profile_ = LoadRobotProfile(GetParam()).value();
};

TEST_P(Meeting, TwoRobotsKeepRightAndHardlySlow) {
  Course course(Hall(10, 1.6), HeadOn(0.8));
  const Simulator& simulator = course.simulator();
  while (simulator.world_from_body(0).x() < simulator.world_from_body(1).x() && simulator.time_s() < 20) course.Step();
  EXPECT_LT(simulator.world_from_body(0).y(), simulator.world_from_body(1).y());
  course.Run(20);
  EXPECT_LT(course.DistanceTo({9, 0.8}, 0), 0.2);
  EXPECT_LT(course.DistanceTo({1, 0.8}, 1), 0.2);
  EXPECT_LT(simulator.time_s(), 8 / profile_.drive.max_speed_mps + 4);
  EXPECT_EQ(simulator.collisions(), 0);
}

TEST_P(Meeting, TwoRobotsInOneLaneSayThatTheyAreBlocked) {
  Course course(Hall(10, 0.7), HeadOn(0.35));
  course.Run(20);
  EXPECT_EQ(course.runner(0).status.goal_failure, GoalFailure::kBlockedByRobot);
  EXPECT_EQ(course.runner(1).status.goal_failure, GoalFailure::kBlockedByRobot);
  EXPECT_EQ(course.simulator().collisions(), 0);
}

TEST_P(Meeting, StrangersPassEachOther) {
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    Course course(Hall(10, 2), HeadOn(1), kStrangers, seed);
    course.Run(30);
    EXPECT_EQ(course.runner(0).status.goal_state, GoalState::kReached);
    EXPECT_EQ(course.runner(1).status.goal_state, GoalState::kReached);
    EXPECT_EQ(course.simulator().collisions(), 0);
  }
}

TEST_P(Meeting, SixRobotsCrossOneSpotWithoutTouching) {
  for (const Course::Acquaintance acquaintance : {kNeighbours, kStrangers}) {
    std::vector<Entrant> entrants;
    for (int i = 0; i < 6; ++i) {
      const Point2 out = 2.5 * UnitVector(i * kPi / 3);
      entrants.push_back({profile_, Pose2(Point2(3.5, 3.5) + out, Bearing(-out)), {Point2(3.5, 3.5) - out}});
    }
    Course course(Hall(7, 7), entrants, acquaintance);
    course.Run(60);
    EXPECT_EQ(course.simulator().collisions(), 0);
    for (size_t i = 0; i < entrants.size(); ++i) EXPECT_NE(course.runner(i).status.goal_state, GoalState::kDriving);
  }
}

TEST_P(Meeting, RobotsThatCrossEachOthersScansLeaveNoWalls) {
  Course course(Hall(10, 4),
                {{profile_, {1, 2, 0}, {{9, 2}}}, {profile_, {8, 1, 2}, {{2, 3}}}, {profile_, {5, 3.3, 0}}});
  course.Run(30);
  EXPECT_EQ(OccupiedCellsInside(course, 10, 4), 0);
}

TEST_P(Meeting, APersonWhoWalksByLeavesNoWall) {
  World world = Hall(10, 4);
  world.walkers = {{.path = {{8, 3}, {2, 3}, {2, 30}}}};
  Course course(world, {{profile_, {1, 1, 0}, {{9, 1}, {9, 2}, {1, 2}}}});
  course.Run(60);
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_EQ(OccupiedCellsInside(course, 10, 4), 0);
}

INSTANTIATE_TEST_SUITE_P(Robots, Meeting, ::testing::Values("turtlebot", "pioneer"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace covey
