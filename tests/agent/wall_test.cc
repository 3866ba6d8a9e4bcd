// Following walls in the simulator, judged by its truth.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <random>

#include "agent/control/wall/contour.h"
#include "agent/control/wall/wall_follower.h"
#include "shared/config/profile_file.h"
#include "shared/config/wall_task.h"
#include "tests/agent/course.h"
#include "tests/support/results.h"
#include "tests/support/walls.h"

namespace covey {
namespace {

using testing::HasSubstr;

// One with which the robot goes straight on at none of its first `corners`.
uint64_t SeedThatTurns(int corners) {
  for (uint64_t seed = 1;; ++seed) {
    std::mt19937_64 random(seed);
    int turns = 0;
    while (turns < corners && random() > std::mt19937_64::max() / 10) ++turns;
    if (turns == corners) return seed;
  }
}

// With no word from any server but the task.
Course WallCourse(const World& world, const std::string& profile, const Pose2& start, const WallTask& task) {
  Course course(world, {{.profile = Must(LoadRobotProfile(profile)), .world_from_start = start}});
  course.runner().directive = {.follow_wall = task};
  return course;
}

// The true positions, until `is_done` with one or for `most_s`.
template <typename Condition>
std::vector<Point2> DriveUntil(Course& course, double most_s, const Condition& is_done) {
  std::vector<Point2> path;
  do {
    course.Step();
    path.push_back(course.simulator().world_from_body(0).position());
  } while (!is_done(path.back()) && course.simulator().time_s() < most_s);
  EXPECT_EQ(course.simulator().collisions(), 0);
  return path;
}

bool Passes(const std::vector<Point2>& path, const Point2& place, double within_m) {
  return std::ranges::any_of(path, [&](const Point2& point) { return (point - place).norm() < within_m; });
}

// Of the distance from the line through `from` and `to`, while beside that stretch.
double RmsOffStretch(const std::vector<Point2>& path, const Point2& from, const Point2& to) {
  const Pose2 stretch_from_world = Pose2(from, Bearing(to - from)).Inverse();
  double sum_m2 = 0;
  int count = 0;
  for (const Point2& point : path) {
    const Point2 beside = stretch_from_world * point;
    if (beside.x() < 0 || beside.x() > (to - from).norm() || std::abs(beside.y()) > 0.7) continue;
    sum_m2 += beside.y() * beside.y();
    ++count;
  }
  return std::sqrt(sum_m2 / count);
}

struct WallCase {
  const char* profile;
  Side side;
  double half_width_m;
};

void PrintTo(const WallCase& wall_case, std::ostream* out) { *out << wall_case.profile; }

class FollowsWall : public testing::TestWithParam<WallCase> {};

//  +-------+
//  |  end  |
//  |       +-------+
//  |               |
//  |  start ->     |
//  +---------------+     For the left side, it is upside down.
TEST_P(FollowsWall, HoldsItsDistanceAndTakesInnerAndOuterCorners) {
  const auto& [profile, side, half_width_m] = GetParam();
  const auto at = [side](double x, double y) { return Point2(x, side == Side::kRight ? y : 8 - y); };
  World world = Hall(8, 8);
  world.shapes = {Block(at(4, 4).cwiseMin(at(8, 8)), at(4, 4).cwiseMax(at(8, 8)))};
  Course course = WallCourse(world, profile, {at(2, 0.9), 0}, {.side = side, .seed = SeedThatTurns(2)});
  const double off_m = 0.5 + half_width_m;
  const Point2 end = at(4 - off_m, 6.6);
  const std::vector<Point2> path =
      DriveUntil(course, 60, [&](const Point2& point) { return (point - end).norm() < 0.1; });

  EXPECT_TRUE(Passes(path, end, 0.1));
  EXPECT_LT(RmsOffStretch(path, at(3.5, off_m), at(6.7, off_m)), 0.03);
  EXPECT_LT(RmsOffStretch(path, at(8 - off_m, 1.5), at(8 - off_m, 2.5)), 0.05);
  EXPECT_LT(RmsOffStretch(path, at(6.5, 4 - off_m), at(4.5, 4 - off_m)), 0.05);
  EXPECT_LT(RmsOffStretch(path, at(4 - off_m, 4.7), end), 0.05);
  EXPECT_TRUE(Passes(path, at(4 - off_m / std::sqrt(2), 4 - off_m / std::sqrt(2)), 0.12));
}

INSTANTIATE_TEST_SUITE_P(Robots, FollowsWall,
                         testing::Values(WallCase{"turtlebot", Side::kRight, 0.18},
                                         WallCase{"pioneer", Side::kLeft, 0.19},
                                         WallCase{"jackal", Side::kRight, 0.165},
                                         WallCase{"mpo700", Side::kLeft, 0.26}),
                         testing::PrintToStringParamName());

// A floor like that one, and larger. The body's centre is 0.5 m and half its width from the wall.
TEST(WallFollower, SteersACarRoundInnerAndOuterCorners) {
  World world = Hall(24, 24);
  world.shapes = {Block({12, 9}, {24, 24})};
  Course course = WallCourse(world, "mainbot", {12, 1.4, 0}, {.seed = SeedThatTurns(2)});
  const double off_m = 0.5 + 0.685;
  const std::vector<Point2> path = DriveUntil(course, 90, [](const Point2& point) { return point.y() > 18; });
  EXPECT_LT(RmsOffStretch(path, {16, off_m}, {20, off_m}), 0.05);
  EXPECT_LT(RmsOffStretch(path, {17, 9 - off_m}, {14, 9 - off_m}), 0.05);
  EXPECT_LT(RmsOffStretch(path, {12 - off_m, 15}, {12 - off_m, 18}), 0.05);
}

TEST(WallFollower, TurnsACarInSeveralMovesWhereTheRoadIsNarrowerThanItsCircle) {
  Course course = WallCourse(Hall(16, 5), "mainbot", {8, 3.8, 0}, {.side = Side::kLeft});
  const std::vector<Point2> path = DriveUntil(course, 120, [](const Point2& point) { return point.x() < 6; });
  EXPECT_LT((path.back() - Point2(6, 0.5 + 0.685)).norm(), 0.12);
}

TEST(WallFollower, DrivesACarUpARoadInWhichItCannotTurnAndGivesUpAtItsEnd) {
  Course course = WallCourse(Hall(14, 2.6), "mainbot", {4, 1.2, 0}, {});
  const std::vector<Point2> path =
      DriveUntil(course, 300, [&](const Point2&) { return course.runner().status.goal_state == GoalState::kFailed; });
  EXPECT_TRUE(Passes(path, {8, 0.5 + 0.685}, 0.1));
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kNoProgress);
}

TEST(WallFollower, GoesThroughTheMiddleOfADoorThatIsNarrowerThanTwiceItsDistance) {
  World world = Hall(8, 5);
  world.shapes = {Block({4, 0}, {4.1, 2}), Block({4, 2.9}, {4.1, 5})};
  Course course = WallCourse(world, "pioneer", {2, 0.7, 0}, {.seed = SeedThatTurns(3)});
  const std::vector<Point2> path = DriveUntil(course, 60, [](const Point2& point) { return point.x() > 6; });
  EXPECT_TRUE(Passes(path, {4.05, 2.45}, 0.08));
  EXPECT_NEAR(path.back().y(), 0.69, 0.05);
}

TEST(WallFollower, TurnsRoundInADeadEndAndComesOut) {
  World world = Hall(9, 4);
  world.shapes = {Block({4, 1}, {9, 4})};
  Course course = WallCourse(world, "jackal", {2, 0.66, 0}, {.seed = SeedThatTurns(3)});
  const std::vector<Point2> path = DriveUntil(course, 90, [](const Point2& point) { return point.y() > 2.5; });
  EXPECT_TRUE(Passes(path, {7, 0.5}, 0.1));
  EXPECT_LT((path.back() - Point2(4 - 0.665, 2.5)).norm(), 0.1);
}

TEST(WallFollower, FindsAWallWhenItStartsInTheOpen) {
  Course course = WallCourse(Hall(14, 14), "turtlebot", {7, 7, 0}, {.side = Side::kLeft, .distance_m = 0.3});
  const std::vector<Point2> path = DriveUntil(course, 60, [](const Point2& point) { return point.y() < 3; });
  EXPECT_LT(RmsOffStretch(path, {14 - 0.48, 5}, {14 - 0.48, 3}), 0.03);
}

TEST(WallFollower, LeavesAnIslandSoonerOrLater) {
  World world = Hall(7, 7);
  world.shapes = {Block({3, 3}, {4, 4})};
  Course course = WallCourse(world, "jackal", {3.2, 4.5, 0}, {.distance_m = 0.3});
  const auto is_away = [](const Point2& point) { return (point - Point2(3.5, 3.5)).lpNorm<Eigen::Infinity>() > 2.9; };
  EXPECT_TRUE(is_away(DriveUntil(course, 200, is_away).back()));
}

TEST(WallFollower, GoesStraightOnAtOneOuterCornerInTen) {
  const std::vector<Point2> wall = PointsOnWalls({{{-2, -0.68}, {0, -0.68}, {0, -3}}});
  const auto goes_straight_on = [&](uint64_t seed) {
    WallFollower follower({}, {.seed = seed}, {});
    Steering steering;
    for (const double x : {-0.8, -0.4, 0.0}) {
      const BodyState state{.local_from_body = {x, 0, 0}, .velocity = {.vx = 0.5}};
      steering = follower.Steer({.time_s = x / 4, .motion = {state, state, 0.1}}, {.sharp = wall}, 1);
    }
    return steering.velocity.wz > -0.2;
  };
  int count = 0;
  for (uint64_t seed = 1; seed <= 400; ++seed) count += goes_straight_on(seed) ? 1 : 0;
  EXPECT_NEAR(count, 40, 18);  // Three standard deviations.
}

TEST(WallFollower, StandsWhileStoppedAndThenGoesOn) {
  Course course = WallCourse(Hall(12, 4), "turtlebot", {2, 0.68, 0}, {});
  course.runner().directive.orders = {.revision = 1, .stopped = true};
  EXPECT_NEAR(DriveUntil(course, 70, [](const Point2&) { return false; }).back().x(), 2, 1e-6);
  course.runner().directive.orders = {.revision = 2, .settings = {"agent.navigation.max_speed_mps=0.2"}};
  const Point2 end = DriveUntil(course, 80, [](const Point2&) { return false; }).back();
  EXPECT_LT((end - Point2(4, 0.68)).norm(), 0.15);
}

TEST(WallFollower, GivesUpWhenItIsShutIn) {
  Course course = WallCourse(Hall(0.6, 0.6), "turtlebot", {0.3, 0.3, 0}, {});
  DriveUntil(course, 90, [&](const Point2&) { return course.runner().status.goal_state == GoalState::kFailed; });
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kNoProgress);
}

TEST(WallTask, IsRefusedForARobotThatCouldNotTurnAtACorner) {
  const auto check = [](const char* profile, double distance_m) {
    return ErrorOf(CheckCanFollowWall(CapabilitiesOf(Must(LoadRobotProfile(profile))), {.distance_m = distance_m}));
  };
  EXPECT_THAT(check("mainbot", 0.2), HasSubstr("give a distance of 0.40 m or more"));
  // Its corners reach 0.485 m from its centre, and its side 0.26 m.
  EXPECT_THAT(check("mpo700", 0.2), HasSubstr("give a distance of 0.29 m or more"));
  EXPECT_EQ(check("mpo700", 0.29), "OK");
}

TEST(WallContour, BridgesAGapThatIsNarrowerThanTheDiscAndTurnsIntoAWiderOne) {
  const auto end_of_contour = [](double gap_m) {
    const std::vector<Point2> points = PointsOnWalls({{{-1, -1}, {1, -1}, {1, -4}}, {{1 + gap_m, -1}, {5, -1}}});
    return TraceContour(points, CastDisc(points, 0.3, {0, -1}).value(), 3).back();
  };
  EXPECT_LT((end_of_contour(0.55) - Point2(3, -1)).norm(), 0.05);
  EXPECT_LT((end_of_contour(0.65) - Point2(1, -3)).norm(), 0.05);
}

}  // namespace
}  // namespace covey
