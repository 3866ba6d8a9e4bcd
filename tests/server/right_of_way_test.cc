// Traffic with simulated robots. `SimulatedSite` fails any test in which there is a collision.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/server/simulated_site.h"

namespace covey {
namespace {

// Two halls, joined by a corridor that is 0.8 m wide along y = 2.8, from x = 4 to 10.4.
World OneLaneCorridor() {
  return WorldFromAscii({"##################",  //
                         "#....########....#",  //
                         "#....########....#",  //
                         "#................#",  //
                         "#....########....#",  //
                         "#....########....#",  //
                         "##################"},
                        0.8);
}

std::vector<SiteRobot> RobotsAt(const std::vector<Pose2>& starts) {
  std::vector<SiteRobot> robots;
  robots.reserve(starts.size());
  for (const Pose2& start : starts) robots.push_back({.world_from_start = start});
  return robots;
}

std::string EventLogOf(const SimulatedSite& site) {
  std::string log;
  for (const Event& event : site.events()) {
    log += std::to_string(event.time_s) + " " + event.robot + " " + event.kind + ": " + event.message + "\n";
  }
  return log;
}

// Sends the first robots to one place each.
void ExpectAllArrive(SimulatedSite& site, const std::vector<Point2>& places, double within_s) {
  MissionSpec spec{.task = Task::kGoto};
  for (size_t i = 0; i < places.size(); ++i) spec.destinations.push_back({SimulatedRobotName(i), places[i]});
  site.Submit(spec);
  ASSERT_EQ(site.Finish(within_s).state, MissionState::kComplete) << EventLogOf(site);
  for (size_t i = 0; i < places.size(); ++i) {
    EXPECT_LT(site.DistanceTo(places[i], i), 0.2) << i;
  }
}

// At 0.5 m/s, backing out takes 8 s, the wait 4 s, and the drive after it 20 s.
TEST(Traffic, BacksOutOneOfTwoRobotsThatMeetInAOneLaneCorridor) {
  SimulatedSite site(OneLaneCorridor(), RobotsAt({{6, 2.8, 0}, {7.5, 2.8, kPi}}));
  ExpectAllArrive(site, {{12.5, 2.8}, {1.5, 2.8}}, 50);
  EXPECT_GT(site.CountEvents("giving_way"), 0);
  EXPECT_EQ(site.CountEvents("goal_delayed"), 0);
}

TEST(Traffic, BacksAWholeFileOfRobotsOutOfACorridor) {
  SimulatedSite site(
      OneLaneCorridor(),
      RobotsAt({{3.3, 2.8, 0}, {2.4, 2.3, 0}, {1.5, 3.5, 0}, {11.1, 2.8, kPi}, {12.2, 2, kPi}, {13, 3.3, kPi}}));
  ExpectAllArrive(site, {{6.6, 2.8}, {5.7, 2.8}, {4.8, 2.8}, {7.8, 2.8}, {8.7, 2.8}, {9.6, 2.8}}, 30);
  ExpectAllArrive(site, {{12.8, 1.5}, {12.8, 2.8}, {12.8, 4.1}, {1.5, 1.5}, {1.5, 2.8}, {1.5, 4.1}}, 100);
}

TEST(Traffic, MovesAnIdleRobotOutOfADoorway) {
  const World rooms = WorldFromAscii({"#########",  //
                                      "#...#...#",  //
                                      "#...#...#",  //
                                      "#.......#",  //
                                      "#...#...#",  //
                                      "#...#...#",  //
                                      "#########"},
                                     0.8);
  SimulatedSite site(rooms, RobotsAt({{1.3, 1.5, 0}, {3.6, 2.8, kPi / 2}}));
  ExpectAllArrive(site, {{5.8, 1.5}}, 25);
  EXPECT_GT(site.DistanceTo({3.6, 2.8}, 1), 0.5);
}

TEST(Traffic, LetsARobotOutOfADeadEndBeforeAnotherGoesIn) {
  const World blind_alley = WorldFromAscii({"############",  //
                                            "#....#######",  //
                                            "#....#######",  //
                                            "#..........#",  //
                                            "#....#######",  //
                                            "############"},
                                           0.8);
  SimulatedSite site(blind_alley, RobotsAt({{6, 2, 0}, {7.2, 2, kPi}}));
  ExpectAllArrive(site, {{8.2, 2}, {1.5, 2}}, 50);
}

// Every room is a dead end off a one-lane corridor, so whoever leaves one meets those behind it.
TEST(Traffic, LetsEveryStrategyExploreRoomsOffAOneLaneCorridor) {
  const World wing = WorldFromAscii({"#################",  //
                                     "#...#...#...#...#",  //
                                     "#...#...#...#...#",  //
                                     "#...###.###.###.#",  //
                                     "#...............#",  //
                                     "#...#.###.###.###",  //
                                     "#...#...#...#...#",  //
                                     "#################"},
                                    0.8);
  for (const Strategy strategy : {Strategy::kLookahead, Strategy::kClassic, Strategy::kNearest}) {
    CoordinatorOptions options;
    options.exploration.strategy = strategy;
    SimulatedSite site(wing, RobotsAt({{1.5, 1.5, 0}, {2.4, 2.1, 1}, {1.5, 3, 2}, {2.4, 3.9, 3}}), options);
    site.Submit();
    const Mission mission = site.Finish(200);
    EXPECT_EQ(mission.state, MissionState::kComplete) << EventLogOf(site);
    for (const Point2& corner :
         std::vector<Point2>{{4.3, 5.3}, {7.5, 5.3}, {10.7, 5.3}, {6.1, 1.1}, {7.5, 1.1}, {12.5, 1.1}}) {
      EXPECT_EQ(site.At(corner), Occupancy::kFree) << corner.transpose();
    }
  }
}

}  // namespace
}  // namespace covey
