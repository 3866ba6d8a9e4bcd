#include "sim/simulator.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

constexpr SimulatorOptions kExactLidar{.lidar = {.range_noise_m = 0, .dropout_rate = 0}};
constexpr size_t kAhead = 180;  // Of a turtlebot's beams.

// A room from -5 to 5 each way, with `things` in it.
absl::StatusOr<Simulator> Room(const std::string& things, const std::vector<Pose2>& starts = {Pose2()},
                               const SimulatorOptions& options = kExactLidar, const RobotProfile& profile = {},
                               uint64_t seed = 1) {
  std::vector<RobotSetup> robots;
  for (const Pose2& start : starts) robots.push_back({profile, start});
  const World world = Must(LoadWorld(ScratchFolder().Write("world.yaml", "bounds: [-5, -5, 5, 5]\n" + things)));
  return Simulator::Create(world, robots, options, seed);
}

// Gives every robot the same command.
void Drive(Simulator& simulator, const Twist2& velocity, double seconds) {
  const std::vector<DriveCommand> commands(simulator.robots(), {velocity});
  for (int step = 0; step < std::lround(seconds / Simulator::kStepS); ++step) simulator.Step(commands);
}

std::vector<float> Ranges(Simulator& simulator) { return simulator.Sense(0).scans.at(0).ranges_m; }

TEST(Simulator, MeasuresWallsShapesAndOtherRobots) {
  Simulator simulator =
      Must(Room("cylinders: [{x: -3, y: 0, radius: 0.5}]\nboxes: [{x: 0, y: 3, yaw: 0.78539816, length: 1, width: 1}]",
                {Pose2(), Pose2(2, 0, 0)}));
  const std::vector<float> ranges = Ranges(simulator);
  EXPECT_NEAR(ranges[kAhead], 2 - 0.18, 1e-5);
  EXPECT_NEAR(ranges[270], 3 - std::sqrt(0.5), 1e-5);
  EXPECT_NEAR(ranges[120], 5 / std::sin(kPi / 3), 1e-5);
  EXPECT_NEAR(ranges[0], 2.5, 1e-5);
  EXPECT_NEAR(ranges[359], ranges[1], 1e-5);  // The cylinder straddles the start of the sweep.
}

TEST(Simulator, SaysInfinityBeyondItsRangeAndMinusInfinityTooNear) {
  const RobotProfile profile{.lidars = {{.range_min_m = 1}}};
  Simulator simulator = Must(Room("", {Pose2(-4.5, 0, 0)}, kExactLidar, profile));
  EXPECT_EQ(Ranges(simulator)[kAhead], INFINITY);
  EXPECT_EQ(Ranges(simulator)[0], -INFINITY);
}

TEST(Simulator, SeesTheSameThingsHoweverTheLidarIsMounted) {
  const RobotProfile profile{
      .lidars = {{.body_from_sensor = Pose2(0.1, 0, 2), .upside_down = true, .fov = 4, .beams = 200}}};
  const Pose2 world_from_body(1, -1, 0.5);
  Simulator simulator = Must(Room("cylinders: [{x: 0, y: 2, radius: 1}]", {world_from_body}, kExactLidar, profile));
  const Scan scan = simulator.Sense(0).scans.at(0);
  int on_cylinder = 0;
  for (size_t beam = 0; beam < 200; ++beam) {
    if (!scan.IsReturn(beam)) continue;
    const Point2 point = world_from_body * scan.PointInBody(beam);
    if (std::abs(point.cwiseAbs().maxCoeff() - 5) < 1e-4) continue;
    EXPECT_NEAR((point - Point2(0, 2)).norm(), 1, 1e-4);
    ++on_cylinder;
  }
  EXPECT_NEAR(on_cylinder, 2 * std::asin(1 / 3.146) / (4.0 / 199), 1);
}

TEST(Simulator, RangesHaveACentimetreOfNoiseAndOneInAHundredDropsOut) {
  Simulator exact = Must(Room(""));
  Simulator noisy = Must(Room("", {Pose2()}, {}));
  const std::vector<float> truth = Ranges(exact);
  double squares = 0;
  int dropouts = 0;
  for (int sweep = 0; sweep < 100; ++sweep) {
    const std::vector<float> ranges = Ranges(noisy);
    for (size_t beam = 0; beam < 360; ++beam) {
      dropouts += std::isnan(ranges[beam]) ? 1 : 0;
      squares += std::isnan(ranges[beam]) ? 0 : std::pow(ranges[beam] - truth[beam], 2);
    }
  }
  EXPECT_NEAR(dropouts, 360, 60);
  EXPECT_NEAR(std::sqrt(squares / (36000 - dropouts)), 0.01, 0.0003);
}

TEST(Simulator, FollowsACommandLateAndWithinItsLimits) {
  Simulator simulator = Must(Room(""));
  Drive(simulator, {.vx = 9}, 0.1);
  EXPECT_EQ(simulator.world_from_body(0).x(), 0);
  Drive(simulator, {.vx = 9}, 0.4);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.4 * 0.4 / 2, 1e-9);
  Drive(simulator, {.vx = 9}, 1.1);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.125 + 0.5, 1e-9);
  Drive(simulator, {.vx = NAN}, 2);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.625 + 0.05 + 0.125, 1e-9);
  Drive(simulator, {.vy = 1, .wz = 9}, 1.1);
  EXPECT_NEAR(simulator.world_from_body(0).yaw(), 0.75 * 0.75 + 0.25 * 1.5, 1e-9);
  EXPECT_EQ(simulator.world_from_body(0).y(), 0);
}

TEST(Simulator, GivesEachRobotsOdometryABiasOfItsOwn) {
  const SimulatorOptions bias_only{.odometry = {.distance_noise_m = 0, .turn_noise_rad = 0, .drift_noise_rad = 0}};
  std::vector<Pose2> starts;
  for (int i = 0; i < 9; ++i) starts.emplace_back(0, i - 4, 0);
  Simulator simulator = Must(Room("", starts, bias_only));
  Drive(simulator, {.vx = 0.5}, 5);
  Drive(simulator, {}, 1);
  Drive(simulator, {.wz = 1}, 2);
  std::set<double> biases;
  for (size_t robot = 0; robot < 9; ++robot) {
    const Pose2 measured = simulator.Sense(robot).odom_from_body;
    const Pose2& truth = simulator.world_from_body(robot);
    biases.insert(measured.x() / truth.x() - 1);
    EXPECT_NEAR(std::abs(measured.x() / truth.x() - 1), 0.015, 0.005);
    EXPECT_NEAR(std::abs(measured.yaw() / truth.yaw() - 1), 0.025, 0.005);
  }
  EXPECT_EQ(biases.size(), 9);
  EXPECT_LT(*biases.begin() * *biases.rbegin(), 0);
}

TEST(Simulator, OdometryWandersAsTheRootOfTheDistance) {
  const SimulatorOptions noise_only{.odometry = {.min_distance_bias = 0, .max_distance_bias = 0}};
  double squares_m2 = 0;
  double squares_rad2 = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Simulator simulator = Must(Room("", {Pose2()}, noise_only, {}, seed));
    Drive(simulator, {.vx = 0.5}, 8);
    Drive(simulator, {}, 1);
    squares_m2 += std::pow(simulator.Sense(0).odom_from_body.x() - 4, 2);
    squares_rad2 += std::pow(simulator.Sense(0).odom_from_body.yaw(), 2);
  }
  EXPECT_NEAR(std::sqrt(squares_m2 / 200), 0.02, 0.003);
  EXPECT_NEAR(std::sqrt(squares_rad2 / 200), 0.01, 0.0015);
}

TEST(Simulator, StopsAtAWallCountsItAndLetsTheRobotBackOff) {
  Simulator simulator = Must(Room("", {Pose2(4, 0, 0)}));
  Drive(simulator, {.vx = 0.5}, 3);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 4.8175, 0.0025);
  EXPECT_GT(simulator.collisions(), 0);
  Drive(simulator, {.vx = -0.2}, 1);
  EXPECT_LT(simulator.world_from_body(0).x(), 4.7);
}

TEST(Simulator, RobotsHitOneAnother) {
  Simulator simulator = Must(Room("", {Pose2(), Pose2(2, 0, kPi)}));
  Drive(simulator, {.vx = 0.5}, 4);
  EXPECT_NEAR(Distance(simulator.world_from_body(0), simulator.world_from_body(1)), 0.3625, 0.0025);
  EXPECT_GT(simulator.collisions(), 0);
}

TEST(Simulator, ARectangleCatchesItsCornerWhenItTurnsBesideAWall) {
  Simulator simulator = Must(Room("", {Pose2(0, 4.6, 0)}, kExactLidar, {.footprint = Footprint::Rectangle(0.8, 0.6)}));
  Drive(simulator, {.wz = 1}, 3);
  EXPECT_NEAR(simulator.world_from_body(0).yaw(), std::asin(0.8) - std::asin(0.6), 0.01);
}

TEST(Simulator, HitsWhatTheLidarCannotSeeButPassesUnderATable) {
  for (const auto& [thing, stops] :
       {std::pair("boxes: [{x: 2, y: 0, length: 1, width: 1, z_max: 0.1}]", true),
        std::pair("boxes: [{x: 2, y: 0, length: 1, width: 1, z_min: 0.4, z_max: 1}]", true),
        std::pair("holes: [{x: 2, y: 0, length: 1, width: 1}]", true),
        std::pair("boxes: [{x: 2, y: 0, length: 1, width: 1, z_min: 0.7, z_max: 1}]", false)}) {
    Simulator simulator = Must(Room(thing));
    EXPECT_NEAR(Ranges(simulator)[kAhead], 5, 1e-5) << thing;
    Drive(simulator, {.vx = 0.5}, 6);
    EXPECT_EQ(simulator.collisions() > 0, stops) << thing;
    EXPECT_NEAR(simulator.world_from_body(0).x(), stops ? 1.32 : 2.825, 0.005) << thing;
  }
}

TEST(Simulator, ADoorShutsAndOpensOnTimeButNeverOnARobot) {
  Simulator simulator = Must(Room(
      "boxes: [{x: 2, y: 0, length: 0.2, width: 1, from: 1, until: 2}, {x: 0, y: 0, length: 0.2, width: 1, from: 1}]"));
  for (const double range_m : {5.0, 1.9, 5.0}) {
    EXPECT_NEAR(Ranges(simulator)[kAhead], range_m, 1e-5);
    Drive(simulator, {}, 1);
  }
  Drive(simulator, {.vx = 0.5}, 2);
  EXPECT_EQ(simulator.collisions(), 0);
  EXPECT_NEAR(Ranges(simulator)[0], 0.825 - 0.1, 1e-5);
}

TEST(Simulator, AWalkerPacesThereAndBack) {
  Simulator simulator = Must(Room("walkers: [{path: [[2, 0], [3, 0], [4, 0]], speed: 0.5, radius: 0.25}]"));
  for (const double x : {2.0, 3.5, 3.0, 2.5}) {
    EXPECT_NEAR(Ranges(simulator)[kAhead], x - 0.25, 1e-5);
    Drive(simulator, {}, 3);
  }
}

TEST(Simulator, AWalkerWaitsForARobotThatCanStillHitThem) {
  Simulator simulator = Must(Room("walkers: [{path: [[3, 0], [-3, 0]]}]"));
  Drive(simulator, {}, 10);
  EXPECT_NEAR(Ranges(simulator)[kAhead], 0.55, 0.01);
  EXPECT_EQ(simulator.collisions(), 0);
  Drive(simulator, {.vx = 0.5}, 2);
  EXPECT_GT(simulator.collisions(), 0);
}

TEST(Simulator, RefusesAStartThatIsNotOnFreeFloor) {
  EXPECT_THAT(ErrorOf(Room("", {Pose2(4.9, 0, 0)})), HasSubstr("robot1's start, 4.9,0,0, touches a wall"));
  EXPECT_THAT(ErrorOf(Room("", {Pose2(9, 0, 0)})), HasSubstr("outside the world, which runs from -5,-5 to 5,5"));
  EXPECT_THAT(ErrorOf(Room("", {Pose2(), Pose2(0.3, 0, 0)})), HasSubstr("robot2's start, 0.3,0,0, touches robot1"));
  EXPECT_THAT(ErrorOf(Room("boxes: [{x: 0, y: 0, length: 3, width: 3}]")), HasSubstr("touches a box"));
}

TEST(Simulator, RecordsTheTruthAtEveryStep) {
  Simulator simulator = Must(Room("", {Pose2(1, 2, 3)}));
  Drive(simulator, {}, 0.3);
  const std::vector<StampedPose> truth = simulator.Truth().at("robot1");
  ASSERT_EQ(truth.size(), 4);
  EXPECT_EQ(truth[3].stamp_s, 0.3);
  EXPECT_EQ(truth[3].pose.AsVector(), Eigen::Vector3d(1, 2, 3));
  EXPECT_EQ(simulator.Sense(0).odom_from_body.AsVector(), Eigen::Vector3d::Zero());
}

TEST(Simulator, StopsARobotWhoseBatteryIsFlat) {
  Simulator simulator = Must(Room("", {Pose2()}, {.battery = {.charge = 0.5, .range_m = 4, .recharge_s = 10}}));
  Drive(simulator, {}, 1);
  EXPECT_NEAR(simulator.Sense(0).battery.value(), 0.6, 1e-9);
  Drive(simulator, {.vx = 0.25}, 15);
  EXPECT_EQ(simulator.Sense(0).battery, 0);
  EXPECT_NEAR(simulator.world_from_body(0).x(), 0.6 * 4, 0.12);
}

}  // namespace
}  // namespace covey
