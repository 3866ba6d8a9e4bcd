// The drives and the sensors that not every robot has.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "shared/config/ackermann.h"
#include "shared/config/profile_file.h"
#include "sim/car_wheels.h"
#include "sim/simulator.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

RobotProfile BuiltIn(const std::string& name) { return Must(LoadRobotProfile(name)); }

// One robot, in the middle of a floor that runs from -10 to 10 each way.
Simulator Alone(const RobotProfile& profile, const std::string& things = "") {
  const World world = Must(LoadWorld(ScratchFolder().Write("world.yaml", "bounds: [-10, -10, 10, 10]\n" + things)));
  const std::vector<RobotSetup> robots = {{profile, Pose2()}};
  return Must(Simulator::Create(world, robots, {.lidar = {.range_noise_m = 0, .dropout_rate = 0}}, 1));
}

void Hold(Simulator& simulator, const DriveCommand& command, double seconds) {
  for (int step = 0; step < std::lround(seconds / Simulator::kStepS); ++step) simulator.Step({&command, 1});
}

DriveCommand Steered(double speed_mps, double steering_angle) {
  return {.car = CarCommandFor(speed_mps, steering_angle, BuiltIn("mainbot").drive.car)};
}

TEST(Servo, SlewsNoFasterThanItsMotorAndSettlesWithoutOvershooting) {
  Servo servo;
  for (int tick = 1; tick <= 200; ++tick) {
    servo.Tick(1, 2);
    ASSERT_LE(servo.value(), std::min(2 * 0.01 * tick + 1e-9, 1.005));
    ASSERT_GE(servo.value(), tick < 70 ? 0 : 0.995);
  }
  EXPECT_NEAR(servo.value(), 1, 1e-3);
}

TEST(SimulatedCar, TurnsItsWheelsLateAtTheirRateAndNoFartherThanTheLock) {
  Simulator simulator = Alone(BuiltIn("mainbot"));
  Hold(simulator, Steered(0, 1.1), 0.1);
  EXPECT_EQ(simulator.Sense(0).steering_angle, 0);
  Hold(simulator, Steered(0, 1.1), 0.4);
  EXPECT_NEAR(simulator.Sense(0).steering_angle.value(), 0.4, 0.01);
  Hold(simulator, Steered(0, 1.1), 2);
  EXPECT_NEAR(simulator.Sense(0).steering_angle.value(), 0.7, 0.002);
  EXPECT_EQ(simulator.world_from_body(0).AsVector(), Eigen::Vector3d::Zero());
}

TEST(SimulatedCar, CirclesAPointInLineWithItsRearAxleInEitherGear) {
  for (const double speed_mps : {0.5, -0.5}) {
    Simulator simulator = Alone(BuiltIn("mainbot"));
    Hold(simulator, Steered(0, std::atan(1.5 / 3)), 2);
    Hold(simulator, Steered(speed_mps, std::atan(1.5 / 3)), 12.4);  // The delay and the run-up cost 0.35 s.
    const Pose2& pose = simulator.world_from_body(0);
    EXPECT_LT((pose * Point2(-0.75, 3) - Point2(-0.75, 3)).norm(), 0.01);
    EXPECT_NEAR(pose.yaw(), speed_mps * 12.05 / 3, 0.01);
    EXPECT_LT(Distance(simulator.Sense(0).odom_from_body, pose), 0.35);
  }
}

TEST(SimulatedCar, FollowsTheWheelsAndNotTheRestOfTheCommand) {
  Simulator simulator = Alone(BuiltIn("mainbot"));
  DriveCommand command = Steered(0.5, 0.3);
  command.velocity = {.vx = -1};
  command.car->speed_mps = command.car->steering_angle = -0.5;
  Hold(simulator, command, 2);
  EXPECT_NEAR(simulator.Sense(0).velocity.vx, 0.5, 0.015);
  EXPECT_NEAR(simulator.Sense(0).steering_angle.value(), 0.3, 0.002);
}

TEST(SimulatedCar, NeverTurnsInPlaceOrSlides) {
  Simulator simulator = Alone(BuiltIn("mainbot"));
  Hold(simulator, {.velocity = {.vy = 1, .wz = 1}}, 2);
  EXPECT_EQ(simulator.world_from_body(0).AsVector(), Eigen::Vector3d::Zero());
}

TEST(SimulatedCar, KeepsToItsTopSpeedAndBrakesOnACommandThatIsNotFinite) {
  Simulator simulator = Alone(BuiltIn("mainbot"));
  Hold(simulator, Steered(9, 0), 3.1);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.5 + 2, 0.01);
  Hold(simulator, Steered(NAN, 0), 2);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 2.5 + 0.1 + 0.5, 0.01);
  EXPECT_EQ(simulator.Sense(0).velocity.vx, 0);
}

TEST(OmnidirectionalWheels, HaveOneTopSpeedAndAccelerationInEveryDirection) {
  Simulator simulator = Alone(BuiltIn("mpo700"));
  Hold(simulator, {.velocity = {.vx = -3, .vy = 4}}, 2.9);
  const Pose2& pose = simulator.world_from_body(0);
  EXPECT_LT((pose.position() - Point2(-0.6, 0.8) * (0.32 + 2 * 0.8)).norm(), 1e-6);
  EXPECT_EQ(pose.yaw(), 0);
  EXPECT_NEAR(simulator.Sense(0).odom_from_body.y(), pose.y(), 0.07);
}

TEST(TwoLidars, AtOppositeCornersSeeAllRoundBetweenThem) {
  Simulator simulator = Alone(BuiltIn("mpo700"));
  const std::vector<Scan> scans = simulator.Sense(0).scans;
  ASSERT_EQ(scans.size(), 2);
  std::vector<bool> is_seen(180);  // In sectors of two degrees.
  for (const Scan& scan : scans) {
    for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
      const Point2 point = scan.PointInBody(beam);
      ASSERT_NEAR(point.cwiseAbs().maxCoeff(), 10, 1e-4);
      is_seen[static_cast<size_t>(Degrees(Bearing(point)) + 180) / 2 % 180] = true;
    }
  }
  EXPECT_THAT(is_seen, testing::Each(true));
}

TEST(Bumper, SaysWhereTheBodyTouchesUntilItBacksOff) {
  Simulator simulator = Alone({.has_bumper = true}, "cylinders: [{x: 1, y: 0.14, radius: 0.1, z_max: 0.05}]");
  EXPECT_THAT(simulator.Sense(0).bumps, testing::IsEmpty());
  Hold(simulator, {.velocity = {.vx = 0.3}}, 4);
  const std::vector<Point2> bumps = simulator.Sense(0).bumps;
  ASSERT_EQ(bumps.size(), 1);
  EXPECT_LT((bumps[0] - UnitVector(Radians(30)) * 0.18).norm(), 0.02);
  Hold(simulator, {.velocity = {.vx = -0.2}}, 1);
  EXPECT_THAT(simulator.Sense(0).bumps, testing::IsEmpty());
}

TEST(CliffSensor, FindsAHoleBeforeTheBodyIsOverIt) {
  const RobotProfile profile{.has_bumper = true, .cliff_sensors = {{0.3, 0.1}, {0.3, -0.1}}};
  Simulator simulator = Alone(profile, "holes: [{x: 1.5, y: 0.5, length: 1, width: 1}]");
  while (simulator.Sense(0).cliffs.empty() && simulator.time_s() < 20) Hold(simulator, {.velocity = {.vx = 0.1}}, 0.1);
  EXPECT_THAT(simulator.Sense(0).cliffs, testing::ElementsAre(Point2(0.3, 0.1)));
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.7, 0.025);
  EXPECT_EQ(simulator.collisions(), 0);
  Hold(simulator, {.velocity = {.vx = 0.1}}, 3);
  EXPECT_GT(simulator.collisions(), 0);
  EXPECT_THAT(simulator.Sense(0).bumps, testing::IsEmpty());
}

TEST(Hole, MayBeRoundOrTurnedAndStopsACarByItsCorner) {
  for (const auto& [hole, stops] : {std::pair("{x: 4, y: 1.6, radius: 1}", true),  //
                                    std::pair("{x: 4, y: 1.7, radius: 1}", false),
                                    std::pair("{x: 4, y: 1.3, length: 1, width: 1, yaw: 0.785}", true),
                                    std::pair("{x: 4, y: 1.3, length: 1, width: 1}", false)}) {
    Simulator simulator = Alone(BuiltIn("mainbot"), std::string("holes: [") + hole + "]");
    Hold(simulator, Steered(1, 0), 7);
    EXPECT_EQ(simulator.collisions() > 0, stops) << hole;
  }
}

}  // namespace
}  // namespace covey
