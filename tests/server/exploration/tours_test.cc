#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "server/tours/lookahead.h"
#include "server/tours/way_graph.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

Sketch SketchOf(const Scene& scene) {
  Sketch sketch;
  sketch.Update(scene.terrain(), {}, 0.24);
  return sketch;
}

// Each letter is beside unknown space, and its opening is where the two meet.
std::vector<Opening> OpeningsAt(const Scene& scene, const std::string& letters) {
  std::vector<Opening> openings;
  for (const char letter : letters) {
    for (const Point2& side : {Point2(1, 0), Point2(-1, 0), Point2(0, 1), Point2(0, -1)}) {
      const Cell beyond = scene.terrain().layout().CellAt(scene[letter] + side / 2);
      if (scene.terrain().At(beyond) == Occupancy::kUnknown) openings.push_back({scene[letter] + 0.22 * side});
    }
  }
  return openings;
}

std::vector<Itinerary> ItinerariesIn(const Scene& scene, const std::vector<Tourist>& tourists,
                                     const std::string& letters, double known_m2 = 0) {
  return PlanItineraries(tourists, {OpeningsAt(scene, letters), letters.size(), known_m2}, SketchOf(scene), {}, 1);
}

// Robots and stops on a line, at a metre a second.
TourProblem OnALine(const std::vector<float>& robots, const std::vector<float>& stops) {
  const auto count = static_cast<int>(stops.size());
  TourProblem problem{.stops = std::vector<TourStop>(stops.size(), {.put_off_s = 1e4}),
                      .from_robot_s = Grid<float>({.width = count, .height = static_cast<int>(robots.size())}),
                      .between_s = Grid<float>({.width = count, .height = count})};
  for (int to = 0; to < count; ++to) {
    for (int from = 0; from < count; ++from) problem.between_s[{to, from}] = std::abs(stops[to] - stops[from]);
    for (int robot = 0; robot < problem.from_robot_s.height(); ++robot) {
      problem.from_robot_s[{to, robot}] = std::abs(stops[to] - robots[robot]);
    }
  }
  return problem;
}

// The nearest stop is to the right, but going there first means 3 + 7 + 24 m and not 4 + 24.
TEST(TourSearch, FinishesTheShortSideBeforeTheLongOne) {
  EXPECT_THAT(ImproveTours(OnALine({0}, {3, 20, -4, 10}), {{0, 2}}, 1), ElementsAre(ElementsAre(2, 0, 3, 1)));
}

TEST(TourSearch, GivesEachRobotAWing) {
  EXPECT_THAT(ImproveTours(OnALine({0, 0}, {10, -10, 20, -20}), {{0, 1}, {2, 3}}, 1),
              UnorderedElementsAre(ElementsAre(0, 2), ElementsAre(1, 3)));
}

TEST(TourSearch, PutsOffAStopOnlyWhileItIsCheapAndThereIsAllowance) {
  TourProblem problem = OnALine({0}, {-10, 30});
  problem.stops[0] = {.put_off_s = 15, .floor_m2 = 1};  // The detour is 20 s.
  problem.may_put_off_m2 = 2;
  EXPECT_THAT(ImproveTours(problem, {{0, 1}}, 1), ElementsAre(ElementsAre(1)));
  problem.may_put_off_m2 = 0.5;
  EXPECT_THAT(ImproveTours(problem, {{1}}, 1), ElementsAre(ElementsAre(0, 1)));
  problem.may_put_off_m2 = 2;
  problem.stops[0].put_off_s = 25;
  EXPECT_THAT(ImproveTours(problem, {{1}}, 1), ElementsAre(ElementsAre(0, 1)));
}

TEST(TourSearch, HasEveryStopOnceWhateverTheSeed) {
  std::vector<float> stops(40);
  for (size_t stop = 0; stop < stops.size(); ++stop) stops[stop] = static_cast<float>(stop * 37 % 101);
  for (uint64_t seed = 0; seed < 20; ++seed) {
    std::vector<int> visits(stops.size());
    for (const Tour& tour : ImproveTours(OnALine({0, 30, 31}, stops), Tours(3), seed)) {
      for (const int stop : tour) ++visits[stop];
    }
    EXPECT_THAT(visits, testing::Each(1));
  }
}

TEST(WayGraph, MeasuresRoundAWallAndFindsNoWayThroughOne) {
  const Scene scene({"##########################",  //
                     "#....................#...#",  //
                     "#.a...............b..#.d.#",  //
                     "#....................#...#",  //
                     "#################....#####",  //
                     "#....................#####",  //
                     "#.c..................#####",  //
                     "#....................#####",  //
                     "##########################"});
  const std::vector<Point2> places = {scene['a'], scene['b'], scene['c'], scene['d']};
  const WayGraph graph(SketchOf(scene), places);
  const std::vector<float> metres = graph.MetresFrom(0, 1000);
  EXPECT_NEAR(metres[1], 8, 0.4);
  EXPECT_NEAR(metres[2], 16, 1.6);  // 7.5 m to the wall's end, a metre round it, and back.
  EXPECT_EQ(metres[3], HUGE_VALF);
  EXPECT_GT(graph.MetresFrom(0, 1000, kPi, 1)[1], metres[1] + 1);
  EXPECT_TRUE(std::isfinite(graph.MetresFrom(0, 2)[2]));
}

// A nook of half a square metre behind N, and a wing behind W.
Scene NookAndWing() {
  return Scene({"##############################",  //
                "####....................??????",  //
                "####....................??????",  //
                "##?N.......a...........W??????",  //
                "##?.....................??????",  //
                "####....................??????",  //
                "##############################"});
}

TEST(HiddenFloor, IsSlightInANookAndLargeBehindAWideOpening) {
  const Scene scene = NookAndWing();
  const std::vector<HiddenFloor> hidden = EstimateHiddenFloor(OpeningsAt(scene, "NW"), SketchOf(scene));
  EXPECT_LT(hidden[0].likely_m2, 0.5);
  EXPECT_GT(hidden[1].likely_m2, 2);
}

TEST(Lookahead, LeavesANookForLastOnlyInALargeBuilding) {
  const Scene scene = NookAndWing();
  const std::vector<Tourist> robots = {{.robot = scene.RobotAt('a')}};
  EXPECT_THAT(ItinerariesIn(scene, robots, "NW", 1000)[0].openings, ElementsAre(1));
  EXPECT_THAT(ItinerariesIn(scene, robots, "N", 1000)[0].openings, ElementsAre(0));
}

Scene TwoWings() {
  return Scene({"##############################",  //
                "????......................????",  //
                "????..........a...........????",  //
                "????L....................R????",  //
                "????..........b...........????",  //
                "????......................????",  //
                "##############################"});
}

TEST(Lookahead, SendsTwoRobotsToDifferentWings) {
  const Scene scene = TwoWings();
  const auto plans = ItinerariesIn(scene, {{.robot = scene.RobotAt('a')}, {.robot = scene.RobotAt('b')}}, "LR");
  EXPECT_NE(plans[0].openings.at(0), plans[1].openings.at(0));
}

TEST(Lookahead, KeepsARobotOnItsWayWhenTheOtherIsAboutAsGood) {
  const Scene scene = TwoWings();
  for (const int wing : {0, 1}) {
    const Tourist robot{.robot = scene.RobotAt('a'), .target = OpeningsAt(scene, "LR")[wing].front()};
    EXPECT_EQ(ItinerariesIn(scene, {robot}, "LR")[0].openings.at(0), wing);
  }
}

TEST(Lookahead, GivesARobotNoFrontierThatItRefused) {
  const Scene scene = TwoWings();
  const Tourist wide{.robot = scene.RobotAt('a'), .refused = OpeningsAt(scene, "R").front()};
  const auto plans = ItinerariesIn(scene, {wide, {.robot = scene.RobotAt('b')}}, "R");
  EXPECT_THAT(plans[0].openings, IsEmpty());
  EXPECT_EQ(plans[1].openings.at(0), 0);
}

TEST(Peek, SeesIntoABayFromTheCorridorOnTheWayPast) {
  const Scene scene({"########???#############",  //
                     "########???#############",  //
                     "########.B.#############",  //
                     "########...#############",  //
                     "########...#############",  //
                     "########...#############",  //
                     "#.....................??",  //
                     "#.a..................E??",  //
                     "#.....................??",  //
                     "########################"});
  const std::vector<Opening> openings = OpeningsAt(scene, "BE");
  const Sketch sketch = SketchOf(scene);
  const std::vector<HiddenFloor> hidden = EstimateHiddenFloor(openings, sketch);
  const std::vector<Sight> sights = {{openings[0].front(), hidden[0].behind}, {openings[1].front(), hidden[1].behind}};
  const Peek peek = PlanPeek(scene.RobotAt('a'), sights, sketch).value();
  EXPECT_NEAR(peek.from.x(), scene['B'].x(), 1.5);
  EXPECT_NEAR(peek.from.y(), scene['a'].y(), 0.4);
  EXPECT_NEAR(peek.towards.x(), scene['E'].x(), 0.5);
}

}  // namespace
}  // namespace covey
