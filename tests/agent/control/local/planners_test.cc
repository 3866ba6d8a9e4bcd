// TEB and VFH drive each kind of robot along a fixed path, with perfect senses and no gate to save them.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "agent/control/axle_frame.h"
#include "agent/control/clearance.h"
#include "agent/control/teb/teb.h"
#include "agent/control/vfh/vfh.h"
#include "shared/config/profile_file.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kPeriodS = 0.1;

class Track {
 public:
  Track(const std::string& planner, const std::string& robot) : profile(AboutAxle(LoadRobotProfile(robot).value())) {
    if (planner == "teb") {
      planner_ = std::make_unique<Teb>(TebOptions{}, profile);
    } else {
      planner_ = std::make_unique<Vfh>(VfhOptions{}, profile);
    }
  }

  void AddWall(const Point2& from, const Point2& to) {
    const int parts = static_cast<int>((to - from).norm() / 0.03) + 1;
    for (int i = 0; i <= parts; ++i) walls.emplace_back(from + (to - from) * i / parts);
  }

  Twist2 Step(const std::vector<Point2>& path) {
    problem.motion = {state, state, kPeriodS};
    problem.path = path;
    problem.obstacles = walls;
    const Twist2 command = planner_->Steer(problem);
    state = Advance(state, command, kPeriodS, profile.drive);
    commands.push_back(command);
    least_gap_m = Clearance(profile.footprint, walls, position(), 1).GapAt(state.local_from_body, least_gap_m);
    return command;
  }

  // Whether the robot gets to the end of `route`, slowly enough to stop there, within `most_s`.
  bool Drive(const std::vector<Point2>& route, double most_s) {
    double level_m = 0;
    for (int step = 0; step * kPeriodS < most_s; ++step) {
      level_m = ProgressAlong(route, position(), level_m, level_m + 1);
      std::vector<Point2> path = {PointAlong(route, level_m)};
      for (size_t i = 1; i < route.size(); ++i) {
        if (LengthOf(std::span(route).first(i + 1)) > level_m) path.push_back(route[i]);
      }
      Step(path);
      const double stop_m = std::pow(state.velocity.vx, 2) / (2 * profile.drive.max_acceleration_mps2);
      if ((position() - route.back()).norm() < 0.1 && stop_m < 0.15) return true;
    }
    return false;
  }

  Point2 position() const { return state.local_from_body.position(); }
  double half_width_m() const { return 5 - profile.footprint.DistanceTo({0, 5}); }

  RobotProfile profile;
  LocalProblem problem{.margin_m = 0.02, .headway_s = 0.08};
  BodyState state;
  std::vector<Point2> walls;
  std::vector<Twist2> commands;
  double least_gap_m = 1;

 private:
  std::unique_ptr<LocalPlanner> planner_;
};

using Pairing = std::tuple<std::string, std::string>;
std::string NameOf(const ::testing::TestParamInfo<Pairing>& test) {
  return std::get<0>(test.param) + "_" + std::get<1>(test.param);
}

class AnyDrive : public ::testing::TestWithParam<Pairing> {
 protected:
  Track track_{std::get<0>(GetParam()), std::get<1>(GetParam())};
};

TEST_P(AnyDrive, TakesAStraightFreePathAtFullSpeedWithoutWeavingOrReversing) {
  EXPECT_TRUE(track_.Drive({{0, 0}, {6, 0}}, 6 / track_.profile.drive.max_speed_mps + 1.5));
  for (const Twist2& command : track_.commands) {
    EXPECT_GT(command.vx, 0);
    EXPECT_NEAR(command.wz, 0, 0.01);
  }
}

TEST_P(AnyDrive, PassesAGapTenCentimetresWiderThanItsBody) {
  for (const double side : {-1, 1}) {
    const double y = side * (track_.half_width_m() + 0.05);
    track_.AddWall({4, 3 * side}, {4, y});
    track_.AddWall({4, y}, {4.5, y});
  }
  track_.state.local_from_body = Pose2(0, 0.2, 0.1);
  EXPECT_TRUE(track_.Drive({{0, 0}, {6, 0}}, 25));
  EXPECT_GT(track_.least_gap_m, 0.02);
}

TEST_P(AnyDrive, LeavesAWallThatIsWithinOrNearTheMargin) {
  for (const double gap_m : {0.015, 0.022, 0.03, 0.045}) {
    Track track(std::get<0>(GetParam()), std::get<1>(GetParam()));
    track.AddWall({-1, -track.half_width_m() - gap_m}, {2, -track.half_width_m() - gap_m});
    EXPECT_TRUE(track.Drive({{0, 0}, {3, 0.05}, {6, 0.5}}, 30)) << gap_m;
    EXPECT_GT(track.least_gap_m, 0.005) << gap_m;
  }
}

TEST_P(AnyDrive, NeverTouchesAWallAcrossItsPath) {
  track_.AddWall({3, -6}, {3, 6});
  EXPECT_FALSE(track_.Drive({{0, 0}, {6, 0}}, 8));
  EXPECT_GT(track_.least_gap_m, 0.005);
}

TEST_P(AnyDrive, KeepsToASpeedLimit) {
  track_.problem.speed_limit_mps = 0.2;
  EXPECT_TRUE(track_.Drive({{0, 0}, {2, 0.2}}, 12));
  for (const Twist2& command : track_.commands) EXPECT_LE(std::hypot(command.vx, command.vy), 0.2 + 1e-9);
  track_.problem.speed_limit_mps = 0;
  EXPECT_EQ(track_.Step({{2, 0}, {5, 0}}).vx, 0);
}

TEST_P(AnyDrive, StandsOnAPathOfOnePointAndBrakesIfItsOdometryIsWild) {
  EXPECT_NEAR(track_.Step({{0, 0}}).vx, 0, 1e-3);
  for (const double speed_mps : {1e9, std::numeric_limits<double>::quiet_NaN()}) {
    track_.state = {.velocity = {.vx = speed_mps}};
    EXPECT_EQ(track_.Step({{0, 0}, {3, 0}}).vx, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Planners, AnyDrive,
                         ::testing::Combine(::testing::Values("teb", "vfh"),
                                            ::testing::Values("turtlebot", "jackal", "mpo700", "mainbot")),
                         NameOf);

class EitherPlanner : public ::testing::TestWithParam<std::string> {};

TEST_P(EitherPlanner, GoesRoundABoxThatThePathIgnores) {
  for (const char* robot : {"turtlebot", "pioneer", "mpo700"}) {
    Track track(GetParam(), robot);
    track.AddWall({2, -0.4}, {2, 0.1});
    track.AddWall({2, 0.1}, {2.3, 0.1});
    EXPECT_TRUE(track.Drive({{0, 0}, {5, 0}}, 25)) << robot;
    EXPECT_GT(track.least_gap_m, 0.015) << robot;
  }
}

TEST_P(EitherPlanner, BacksOutOfACorridorTooNarrowToTurnIn) {
  Track track(GetParam(), "pioneer");
  for (const double y : {-0.26, 0.26}) track.AddWall({-2, y}, {2.5, y});
  EXPECT_TRUE(track.Drive({{0, 0}, {-4, 0}}, 30));
  EXPECT_GT(track.least_gap_m, 0.02);
}

TEST_P(EitherPlanner, TurnsAnOmnidirectionalRobotToFaceWhereItGoes) {
  Track track(GetParam(), "mpo700");
  EXPECT_TRUE(track.Drive({{0, 0}, {0, 4}}, 9));
  EXPECT_NEAR(track.state.local_from_body.yaw(), kPi / 2, 0.25);
  for (const Twist2& command : track.commands) EXPECT_LT(std::abs(command.vy), track.profile.drive.max_speed_mps / 2);
}

TEST_P(EitherPlanner, TurnsAnOmnidirectionalRobotToWhatItMustSee) {
  Track track(GetParam(), "mpo700");
  track.problem.look_at = Point2(1, 20);
  for (int step = 0; step < 25; ++step) track.Step({track.position(), {5, 0}});
  EXPECT_NEAR(track.state.local_from_body.yaw(), kPi / 2, 0.5);
  EXPECT_GT(track.position().x(), 0.2);
}

TEST_P(EitherPlanner, SteersACarAlongAnArcInEitherGear) {
  for (const double gear : {1, -1}) {
    Track track(GetParam(), "mainbot");
    std::vector<Point2> arc;
    for (int i = 0; i <= 20; ++i) arc.push_back(Integrate({.vx = 2.5 * gear, .wz = gear}, kPi / 2 * i / 20).position());
    track.problem.in_reverse = gear < 0;
    track.problem.end_yaw = gear * kPi / 2;
    EXPECT_TRUE(track.Drive(arc, 12));
    EXPECT_NEAR(track.state.local_from_body.yaw(), gear * kPi / 2, 0.15);
    for (const Twist2& command : track.commands) {
      EXPECT_LE(std::abs(command.wz) * track.profile.drive.car.MinTurnRadius(), gear * command.vx + 1e-9);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Planners, EitherPlanner, ::testing::Values("teb", "vfh"),
                         [](const auto& test) { return test.param; });

TEST(Vfh, WaitsInAPocketInsteadOfDrivingInAndOut) {
  for (const char* robot : {"turtlebot", "mpo700"}) {
    Track track("vfh", robot);
    const double side_m = track.half_width_m() + 0.1;
    track.AddWall({2, -side_m}, {2, side_m});
    for (const double y : {-side_m, side_m}) track.AddWall({-1, y}, {2, y});
    double farthest_m = 0;
    for (int step = 0; step < 80; ++step) {
      track.Step({track.position(), {5, 0}});
      farthest_m = std::max(farthest_m, track.position().x());
      ASSERT_GT(track.position().x(), farthest_m - 0.02) << robot;
    }
    EXPECT_GT(farthest_m, 1) << robot;
  }
}

TEST(Teb, KeepsToOneSideOfAPillarWhileThePathSwapsSides) {
  Track track("teb", "turtlebot");
  for (int i = 0; i < 40; ++i) track.walls.emplace_back(Point2(1.3, 0) + 0.15 * UnitVector(2 * kPi * i / 40));
  for (int step = 0; step < 25; ++step) {
    track.Step({track.position(), {1.3, step / 2 % 2 == 0 ? 0.5 : -0.5}, {2.2, 0}});
    EXPECT_GE(track.state.local_from_body.yaw(), 0);
  }
  EXPECT_GT(track.position().y(), 0.3);
}

TEST(Teb, LeavesThePathForAWayThatIsClearlyBetter) {
  Track track("teb", "jackal");
  track.AddWall({1.2, -0.5}, {1.2, 0.6});
  track.AddWall({1.2, -0.5}, {1.5, -0.5});
  for (int step = 0; step < 8; ++step) track.Step({{0, 0}, {0.8, 1}, {1.6, 1}, {2.4, -0.8}});
  EXPECT_LT(track.position().y(), -0.2);
}

}  // namespace
}  // namespace covey
