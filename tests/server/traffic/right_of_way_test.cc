#include "server/traffic/right_of_way.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "shared/search/legs.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

// A robot at the first of `letters`, with a route through the rest.
RoadUser UserOn(const Scene& scene, const std::string& letters) {
  RoadUser user{.robot = scene.RobotAt(letters.front())};
  if (letters.size() == 1) return user;
  for (const char letter : letters) user.wanted.push_back(scene[letter]);
  user.robot.route = user.wanted;
  return user;
}

void Settle(std::vector<RoadUser>& users, const Scene& scene) {
  for (RoadUser& user : users) user.has_new_route = false;
  SettleRightOfWay(users, scene.map().grid, [&]() -> const Terrain& { return scene.terrain(); }, {});
}

// The lane runs along y = 2, from x = 3.2 to 8.
Scene HallsWithALaneBetween() {
  return Scene({"....######....",  //
                "....######....",  //
                "W.ac.b..d....E",  //
                "....######....",  //
                "....######...."},
               0.8);
}

TEST(RightOfWay, HasTheLaterRobotWaitBesideTheLaneUntilTheOtherIsThrough) {
  const Scene scene = HallsWithALaneBetween();
  std::vector users = {UserOn(scene, "aE"), UserOn(scene, "dW")};
  Settle(users, scene);
  ASSERT_TRUE(users[0].wait);
  EXPECT_FALSE(users[1].wait);
  ASSERT_FALSE(users[0].robot.route.empty());
  const Point2 place = users[0].robot.route.back();
  EXPECT_GT(std::abs(place.y() - 2), 0.5);
  EXPECT_LT((place - Point2(3.2, 2)).norm(), 1.5);

  Settle(users, scene);
  EXPECT_TRUE(users[0].wait);
  users[1] = UserOn(scene, "cW");
  users[1].robot.name = "d";
  Settle(users, scene);
  EXPECT_FALSE(users[0].wait);
  EXPECT_EQ(users[0].robot.route.back(), scene['E']);
}

TEST(RightOfWay, LetsOneRobotFollowAnotherThroughALane) {
  const Scene scene = HallsWithALaneBetween();
  std::vector users = {UserOn(scene, "aE"), UserOn(scene, "bE")};
  Settle(users, scene);
  EXPECT_FALSE(users[0].wait || users[1].wait);
}

TEST(RightOfWay, HoldsBackTheFurtherOfTwoRobotsThatComeToALaneAbreast) {
  const Scene scene = HallsWithALaneBetween();
  std::vector users = {UserOn(scene, "acE"), UserOn(scene, "WcE")};
  const std::vector<Point2> starts = {{2.2, 2.5}, {2.3, 1.6}};
  for (const int i : {0, 1}) {
    users[i].robot.map_from_body = Pose2(starts[i], 0);
    users[i].wanted.front() = users[i].robot.route.front() = starts[i];
  }
  Settle(users, scene);
  EXPECT_TRUE(users[0].queues);
  EXPECT_FALSE(users[1].queues);
}

TEST(RightOfWay, GivesEachRobotThatWaitsAPlaceOfItsOwn) {
  const Scene scene = HallsWithALaneBetween();
  std::vector users = {UserOn(scene, "cE"), UserOn(scene, "aE"), UserOn(scene, "bW")};
  users[2].robot.map_from_body = Pose2(scene['d'], kPi);
  users[2].wanted.front() = users[2].robot.route.front() = scene['d'];
  Settle(users, scene);
  ASSERT_TRUE(users[0].wait && users[1].wait);
  ASSERT_FALSE(users[0].robot.route.empty() || users[1].robot.route.empty());
  EXPECT_GT((users[0].robot.route.back() - users[1].robot.route.back()).norm(), 0.5);
}

TEST(RightOfWay, TakesTheNextLaneRatherThanWaitLongerThanThatTakes) {
  const Scene scene({"....######....",  //
                     "..............",  //
                     "....######....",  //
                     "W.a......d...E",  //
                     "....######...."},
                    0.8);
  std::vector users = {UserOn(scene, "aE"), UserOn(scene, "dW")};
  Settle(users, scene);
  EXPECT_FALSE(users[0].wait || users[1].wait);
  const std::vector<Point2>& route = users[0].robot.route;
  EXPECT_NEAR(PointAlong(route, LengthOf(route) / 2).y(), 2.8, 0.2);
  EXPECT_EQ(route.back(), scene['E']);
}

TEST(RightOfWay, BacksOneRobotOutOfARingInWhichEachBlocksTheNext) {
  const Scene scene({"..........",  //
                     ".....C....",  //
                     "..........",  //
                     "..D.dc....",  //
                     "....ab.B..",  //
                     "..........",  //
                     "....A.....",  //
                     ".........."});
  std::vector users = {UserOn(scene, "aB"), UserOn(scene, "bC"), UserOn(scene, "cD"), UserOn(scene, "dA")};
  const auto waiting = [&] { return std::ranges::count_if(users, [](const RoadUser& one) { return !!one.wait; }); };
  Settle(users, scene);
  EXPECT_EQ(waiting(), 0);
  for (RoadUser& user : users) user.stalled_s = 5;
  Settle(users, scene);
  EXPECT_EQ(waiting(), 1);
}

TEST(RightOfWay, NeverMovesARobotThatTakesNoOrders) {
  const Scene scene = HallsWithALaneBetween();
  std::vector users = {UserOn(scene, "bE"), UserOn(scene, "dW")};
  users[0].movable = false;
  users[0].robot.standing = false;
  Settle(users, scene);
  EXPECT_FALSE(users[0].wait);
  ASSERT_TRUE(users[1].wait);
}

}  // namespace
}  // namespace covey
