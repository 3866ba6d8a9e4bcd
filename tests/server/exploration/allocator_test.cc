#include "server/exploration/allocator.h"

#include <gtest/gtest.h>

#include "tests/server/support/scene.h"

namespace covey {
namespace {

// The letter of the place that each of `robots` is sent to, when all may choose from `places`.
std::string Choices(const Allocator& allocator, const Scene& scene, const std::string& robots,
                    const std::string& places, const std::vector<Claim>& claims = {}) {
  std::vector<Bidder> bidders;
  for (const char letter : robots) {
    const Traveller robot = scene.RobotAt(letter);
    bidders.push_back({.robot = robot, .roads = RoadsFor(robot, {}, scene.terrain(), {})});
    for (const char place : places) bidders.back().views.push_back({.target = scene[place], .position = scene[place]});
  }
  std::string choices;
  for (const std::optional<View>& view : allocator.Allocate(bidders, claims, scene.terrain())) {
    choices += view ? *std::ranges::find(places, view->target, [&](char place) { return scene[place]; }) : '-';
  }
  return choices;
}

std::string Classic(const Scene& scene, const std::string& robots, const std::string& places,
                    const std::vector<Claim>& claims = {}) {
  return Choices(*MakeClassicAllocator({}), scene, robots, places, claims);
}

std::string Nearest(const Scene& scene, const std::string& robots, const std::string& places) {
  return Choices(*MakeNearestAllocator(), scene, robots, places);
}

// Each end has about 1.07 m2 of unknown space within 1 m: a disc's segment 0.25 m from its centre.
Scene Hall() {
  return Scene({"??.....................??",  //
                "??.....................??",  //
                "??L........ba.........R??",  //
                "??.....................??",  //
                "??.....................??"});
}

// N is 1 m from the robot, and 11 m by path. F is 3.5 m away either way.
Scene Hairpin() {
  return Scene({"####################",  //
                "#......?N..........#",  //
                "##############.....#",  //
                "?F......a..........#",  //
                "#..................#",  //
                "####################"});
}

TEST(Classic, PrefersMoreUnknownSpaceToAShorterWay) {
  // L is worth 3 * 1.07 - 4.5 = -1.3, and R 3 * 0.25 - 4 = -3.25.
  const Scene scene({"??....................#",  //
                     "??....................#",  //
                     "??L........a.......R?.#",  //
                     "??....................#",  //
                     "??....................#"});
  EXPECT_EQ(Classic(scene, "a", "LR"), "L");
}

TEST(Classic, DoublesTheUtilityOfFrontiersWithinThreeMetres) {
  // L is worth 3 * 1.07 - 3.5 = -0.3. R has 0.5 m2: 3 * 0.5 - 2.5 = -1 plain, and 0.5 doubled.
  const Scene scene({"??.................#",  //
                     "??.............?...#",  //
                     "??L......a....R?...#",  //
                     "??.................#",  //
                     "??.................#"});
  EXPECT_EQ(Classic(scene, "a", "LR"), "R");
  EXPECT_EQ(Choices(*MakeClassicAllocator({.hysteresis_gain = 1}), scene, "a", "LR"), "L");
}

TEST(Classic, MeasuresDistanceInAStraightLine) { EXPECT_EQ(Classic(Hairpin(), "a", "FN"), "N"); }

TEST(Classic, SendsTwoRobotsToDifferentEnds) { EXPECT_EQ(Classic(Hall(), "ab", "LR"), "RL"); }

TEST(Classic, AvoidsAFrontierThatAnotherRobotIsGoingTo) {
  const Scene scene = Hall();
  EXPECT_EQ(Classic(scene, "b", "LR"), "L");
  EXPECT_EQ(Classic(scene, "b", "LR", {{.target = scene['L'], .lidar_range_m = 8}}), "R");
}

TEST(Classic, DoesNotDiscountAFrontierThatIsHiddenFromTheClaimedOne) {
  // L is worth 3 * 0.72 - 4 = -1.8, which a discount would bring below R's 3 * 1.07 - 6 = -2.8.
  const Scene scene({"??C....................??",  //
                     "#####..................??",  //
                     "??L.......b...........R??",  //
                     "??.....................??",  //
                     "??.....................??"});
  EXPECT_EQ(Classic(scene, "b", "LR", {{.target = scene['C'], .lidar_range_m = 8}}), "L");
}

TEST(Nearest, MeasuresDistanceAlongThePath) { EXPECT_EQ(Nearest(Hairpin(), "a", "NF"), "F"); }

TEST(Nearest, IgnoresWhatTheOthersDo) { EXPECT_EQ(Nearest(Hall(), "bL", "LR"), "LL"); }

TEST(Allocator, GivesNothingToARobotWithNoFrontier) {
  EXPECT_EQ(Classic(Hall(), "a", ""), "-");
  EXPECT_EQ(Nearest(Hall(), "a", ""), "-");
}

}  // namespace
}  // namespace covey
