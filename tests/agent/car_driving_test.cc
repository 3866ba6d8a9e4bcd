#include <gmock/gmock.h>

#include <algorithm>

#include "agent/car/person.h"
#include "agent/control/axle_frame.h"
#include "shared/config/profile_file.h"
#include "tests/agent/course.h"
#include "tests/support/results.h"

namespace covey {
namespace {

Course CarErrand(const World& world, const Pose2& start, const std::vector<Point2>& route,
                 std::optional<double> yaw = std::nullopt) {
  return Course(world, {{Must(LoadRobotProfile("mainbot")), start, route, yaw, true}});
}

// And that it never turned in place, nor was asked to.
void ExpectCarArrived(Course& course, const Point2& goal) {
  EXPECT_EQ(course.runner().status.goal_state, GoalState::kReached);
  EXPECT_EQ(course.simulator().collisions(), 0);
  EXPECT_LT(course.DistanceTo(goal), 0.5);
  const double tightest = std::tan(0.7) / 1.5;
  for (const Twist2& command : course.runner().commands) {
    ASSERT_LE(std::abs(command.wz), std::abs(command.vx) * tightest + 1e-9);
  }
  const std::vector<StampedPose> truth = course.simulator().Truth().at("robot1");
  for (size_t i = 1; i < truth.size(); ++i) {
    ASSERT_LE(AngleBetween(truth[i - 1].pose, truth[i].pose),
              Distance(truth[i - 1].pose, truth[i].pose) * tightest + 1e-4);
  }
}

bool HasReversed(Course& course) {
  return std::ranges::any_of(course.runner().commands, [](const Twist2& command) { return command.vx < 0; });
}

TEST(CarCommand, RollsEveryWheelAboutOnePointInLineWithTheRearAxle) {
  const DriveLimits drive = Must(LoadRobotProfile("mainbot")).drive;
  const DriveCommand command = CommandFor({.vx = 0.8, .wz = 0.2}, 0, drive);  // A circle of 4 m.
  ASSERT_TRUE(command.car);
  EXPECT_NEAR(command.car->speed_mps, 0.8, 1e-9);
  EXPECT_NEAR(command.car->steering_angle, std::atan(1.5 / 4), 1e-9);
  const std::vector<Point2> from_pivot = {{3.45, 1.5}, {4.55, 1.5}, {3.45, 0}, {4.55, 0}};
  for (size_t wheel = 0; wheel < 4; ++wheel) {
    EXPECT_NEAR(command.car->wheels[wheel].angle, Bearing(from_pivot[wheel]), 1e-9);
    EXPECT_NEAR(command.car->wheels[wheel].speed_mps, 0.2 * from_pivot[wheel].norm(), 1e-9);
  }
  EXPECT_NEAR(command.velocity.vy, 0.2 * 0.75, 1e-9);
  EXPECT_EQ(CommandFor({.wz = 1}, 0, drive).velocity.wz, 0);
}

TEST(Car, NeitherWeavesNorReversesOnAStraightRoad) {
  Course course = CarErrand(Hall(30, 5), {3, 2.5, 0}, {{23, 2.5}});
  course.Run(24);
  ExpectCarArrived(course, {23, 2.5});
  EXPECT_FALSE(HasReversed(course));
  const Trajectories truth = course.simulator().Truth();
  for (const StampedPose& at : truth.at("robot1")) ASSERT_NEAR(at.pose.y(), 2.5, 0.15);
}

TEST(Car, PassesVansParkedOnEitherSideWithoutSlowingMuch) {
  World road = Hall(42, 5);
  road.shapes = {Block({11, 0.3}, {15.5, 2.1}), Block({24, 2.9}, {28.5, 4.7})};
  Course course = CarErrand(road, {3, 2.5, 0}, {{36, 2.5}});
  course.Run(33 / 0.8);
  ExpectCarArrived(course, {36, 2.5});
  EXPECT_FALSE(HasReversed(course));
}

TEST(Car, TakesARightAngleInARoadFiveMetresWide) {
  World road = Hall(18, 18);
  road.shapes = {Block({0, 5}, {13, 18})};
  Course course = CarErrand(road, {3, 2.5, 0}, {{15.5, 2.5}, {15.5, 14}}, kPi / 2);
  course.Run(24 / 0.8);
  ExpectCarArrived(course, {15.5, 14});
  EXPECT_FALSE(HasReversed(course));
}

TEST(Car, TurnsRoundInADeadEndSevenMetresWide) {
  Course course = CarErrand(Hall(20, 7), {15, 3.5, 0}, {{5, 3.5}}, kPi);
  course.Run(120);
  ExpectCarArrived(course, {5, 3.5});
  EXPECT_LT(AngleBetween(course.simulator().world_from_body(0), {0, 0, kPi}), 0.2);
}

TEST(Car, GivesUpRatherThanKeepPushingWhatItCannotSee) {
  World road = Hall(30, 5);
  road.shapes = {Block({8, 0}, {8.2, 5})};
  road.shapes[0].z_max_m = 0.3;
  Course course = CarErrand(road, {3, 2.5, 0}, {{23, 2.5}});
  course.Run(30);
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kNoProgress);
  EXPECT_LE(course.simulator().collisions(), 12);
}

TEST(Car, DoesNotReverseWhileSomebodyWalksAboutNearby) {
  World road = Hall(20, 7);
  road.walkers = {{.path = {{19, 2}, {19, 5}}}};
  Course course = CarErrand(road, {15, 3.5, 0}, {});
  course.StepFor(2);
  course.runner().directive.goal = {.id = 1, .position = {5, 3.5}, .route = {{15, 3.5}, {5, 3.5}}, .is_errand = true};
  course.Run(20);
  EXPECT_FALSE(HasReversed(course));
  EXPECT_EQ(course.simulator().collisions(), 0);
}

// The lidar is at 0.5 m, and a turtlebot is 0.45 m high.
TEST(Car, GoesRoundANeighbourThatIsLowerThanItsLidar) {
  Course course(Hall(24, 8), {{Must(LoadRobotProfile("mainbot")), {3, 4, 0}, {{20, 4}}, std::nullopt, true},
                              {.world_from_start = {11, 4, 0}}});
  course.Run(40);
  ExpectCarArrived(course, {20, 4});
}

TEST(Car, LeavesTheLineOfSomebodyWhoWalksStraightAtIt) {
  World road = Hall(26, 7);
  road.walkers = {{.path = {{18, 3.5}, {6, 3.5}}}};
  Course course = CarErrand(road, {3, 3.5, 0}, {{22, 3.5}});
  course.Run(35);
  ExpectCarArrived(course, {22, 3.5});
  EXPECT_FALSE(HasReversed(course));
}

// The walker reaches the car's right side just behind its nose, as its route bends that way.
TEST(Car, DoesNotTurnIntoSomebodyWhoWaitsAtItsBlindSide) {
  World yard = Hall(24, 20);
  yard.walkers = {{.path = {{7, 10}, {7, 19}}}};
  Course course = CarErrand(yard, {3, 15, 0}, {{7, 15}, {17, 6}});
  course.Run(45);
  ExpectCarArrived(course, {17, 6});
}

TEST(Car, KeepsItsBodyOffAnybodyBesideItOnAHarmlessTurn) {
  const CarShape car(Must(LoadRobotProfile("mainbot")));
  const double radius_m = HarmlessRadiusFor(car);
  // They stand 0.3 m from its side, anywhere that the lidar on its nose cannot see them.
  for (double x = -0.4; x <= 1.65; x += 0.05) {
    const Person person{.position = {x, 0.685 + 0.3 + 0.25}};
    for (double metres = 0; metres < 4; metres += 0.05) {
      ASSERT_GT(person.GapTo(car, Integrate({1, 0, 1 / radius_m}, metres), 1), 0.02);
    }
  }
}

TEST(Car, SaysThatItsGoalIsInAWall) {
  World yard = Hall(20, 10);
  yard.shapes = {Block({10, 3}, {11, 7})};
  Course course = CarErrand(yard, {3, 5, 0}, {{10.1, 5}});
  course.Run(5);
  EXPECT_EQ(course.runner().status.goal_failure, GoalFailure::kGoalInObstacle);
}

}  // namespace
}  // namespace covey
