#include <gmock/gmock.h>

#include "shared/config/profile_file.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

constexpr const char* kVanSteering = "wheelbase_m: 2, track_m: 1, max_steering_rad: 0.5";
constexpr const char* kVanLidar = "lidars: [{fov_deg: 180, range_max_m: 9}]\n";

// `steering` is on line 3, and `rest` begins on line 4.
absl::StatusOr<RobotProfile> Van(const std::string& steering, const std::string& rest = kVanLidar) {
  return LoadRobotProfile(
      ScratchFolder().Write("van.yaml",
                            "footprint: {length_m: 3, width_m: 1.2}\nheight_m: 1\n"
                            "drive: {type: ackermann, max_speed_mps: 2, max_acceleration_mps2: 1, " +
                                steering + "}\n" + rest));
}

std::string ErrorOfVanWith(const std::string& line) { return ErrorOf(Van(kVanSteering, line + "\n" + kVanLidar)); }

void ExpectBody(const RobotProfile& robot, double length_m, double width_m, double height_m) {
  EXPECT_EQ(robot.footprint.corners, Footprint::Rectangle(length_m, width_m).corners);
  EXPECT_EQ(robot.height_m, height_m);
}

void ExpectLidar(const LidarProfile& lidar, double fov_deg, double range_m, double height_m) {
  EXPECT_DOUBLE_EQ(lidar.fov, Radians(fov_deg));
  EXPECT_EQ(lidar.range_max_m, range_m);
  EXPECT_EQ(lidar.height_m, height_m);
}

TEST(Profile, JackalIsTheRobotOfBarn) {
  const RobotProfile robot = Must(LoadRobotProfile("jackal"));
  ExpectBody(robot, 0.42, 0.33, 0.4);
  ExpectLidar(robot.lidars.at(0), 270, 10, 0.3);
  EXPECT_EQ(robot.lidars.at(0).beams, 720);
  EXPECT_EQ(robot.drive.type, DriveType::kDifferential);
  EXPECT_EQ(robot.drive.max_speed_mps, 2);
  EXPECT_EQ(robot.drive.max_acceleration_mps2, 10);
}

TEST(Profile, Mpo700SlidesAndHasTwoLidarsAndACamera) {
  const RobotProfile robot = Must(LoadRobotProfile("mpo700"));
  ExpectBody(robot, 0.82, 0.52, 1.4);
  EXPECT_EQ(robot.drive.type, DriveType::kOmnidirectional);
  EXPECT_EQ(robot.drive.max_speed_mps, 0.8);
  EXPECT_EQ(robot.drive.max_reverse_speed_mps, 0.8);
  ASSERT_EQ(robot.lidars.size(), 2);
  for (const LidarProfile& lidar : robot.lidars) ExpectLidar(lidar, 270, 20, 0.2);
  EXPECT_EQ(robot.lidars[0].body_from_sensor.position(), -robot.lidars[1].body_from_sensor.position());
  const CameraProfile& camera = robot.cameras.at(0);
  EXPECT_DOUBLE_EQ(camera.horizontal_fov, Radians(87));
  EXPECT_DOUBLE_EQ(camera.vertical_fov, Radians(58));
  EXPECT_DOUBLE_EQ(camera.mount.pitch, Radians(20));
  EXPECT_EQ(camera.mount.position.z(), 1.2);
}

TEST(Profile, MainbotIsACar) {
  const RobotProfile robot = Must(LoadRobotProfile("mainbot"));
  ExpectBody(robot, 2.3, 1.37, 0.75);
  ExpectLidar(robot.lidars.at(0), 180, 20, 0.5);
  EXPECT_EQ(robot.lidars.at(0).range_min_m, 1);
  EXPECT_EQ(robot.lidars.at(0).body_from_sensor.x(), 1.15);
  EXPECT_EQ(robot.drive.max_speed_mps, 1);
  EXPECT_EQ(robot.drive.car.track_m, 1.1);
  EXPECT_DOUBLE_EQ(CapabilitiesOf(robot).min_turn_radius_m, 1.5 / std::tan(0.7));
}

TEST(Profile, ACarHasItsAxlesAboutItsMiddleAndTurnsAsItsSteeringAllows) {
  const DriveLimits drive = Must(Van(kVanSteering)).drive;
  EXPECT_EQ(drive.car.rear_axle_x_m, -1);
  EXPECT_DOUBLE_EQ(drive.max_turn_rate_rps, std::tan(0.5));
}

TEST(Profile, RefusesACarThatCouldNotBeBuilt) {
  const std::string steering = kVanSteering;
  EXPECT_THAT(ErrorOf(Van("track_m: 1, max_steering_rad: 0.5")), HasSubstr("van.yaml:3: drive has no wheelbase_m"));
  EXPECT_THAT(ErrorOf(Van("wheelbase_m: 2, track_m: 1, max_steering_rad: 30")), HasSubstr("from 0.05 to 1.4"));
  EXPECT_THAT(ErrorOf(Van("wheelbase_m: 2, track_m: 1, max_steering_rad: 1.4")), HasSubstr("between its wheels"));
  EXPECT_THAT(ErrorOf(Van(steering + ", rear_axle_x_m: -2")), HasSubstr("rear axle outside the footprint"));
  EXPECT_THAT(ErrorOf(Van(steering + ", max_turn_rate_rps: 1")), HasSubstr("van.yaml:3: unknown key"));
}

TEST(Profile, ReadsACameraInPlaceOfALidarAndTheSensorsThatFeel) {
  const RobotProfile robot = Must(LoadRobotProfile(
      ScratchFolder().Write("cart.yaml",
                            "footprint: {length_m: 3, width_m: 1.2}\nheight_m: 1\n"
                            "drive: {type: omnidirectional, max_speed_mps: 2, max_acceleration_mps2: 1, "
                            "max_turn_rate_rps: 1, max_turn_acceleration_rps2: 1}\n"
                            "cameras: [{height_m: 0.9, yaw_deg: 90, horizontal_fov_deg: 60, rate_hz: 10}]\n"
                            "mask: [{low: [1, -0.1, 0], high: [2, 0.1, 1]}]\n"
                            "bumper: true\ncliff_sensors: [[1.6, 0.5]]\nplanner: vfh")));
  EXPECT_THAT(robot.lidars, testing::IsEmpty());
  EXPECT_DOUBLE_EQ(CapabilitiesOf(robot).lidar_fov, kPi / 3);
  EXPECT_DOUBLE_EQ(CapabilitiesOf(robot).lidar_yaw, kPi / 2);
  EXPECT_EQ(robot.cameras.at(0).rate_hz, 10);
  EXPECT_EQ(robot.mask.at(0).high, Eigen::Vector3d(2, 0.1, 1));
  EXPECT_TRUE(robot.has_bumper);
  EXPECT_THAT(robot.cliff_sensors, testing::ElementsAre(Point2(1.6, 0.5)));
  EXPECT_EQ(robot.planner, PlannerKind::kVfh);
}

TEST(Profile, NamesThePlaceAndTheCauseOfAFaultInASensor) {
  EXPECT_THAT(ErrorOf(Van(kVanSteering, "")), HasSubstr("has no lidars"));
  EXPECT_THAT(ErrorOf(Van(kVanSteering, "cameras: [{height_m: 1}]")),
              HasSubstr("van.yaml:3: drive is a car's, which needs a lidar"));
  EXPECT_THAT(ErrorOfVanWith("cameras: [{x_m: 1}]"), HasSubstr("van.yaml:4: item 1 of cameras has no height_m"));
  EXPECT_THAT(ErrorOfVanWith("cameras: {height_m: 1}"), HasSubstr("van.yaml:4: cameras must be a list"));
  EXPECT_THAT(ErrorOfVanWith("cameras: [{height_m: 1, pitch: 20}]"), HasSubstr("pitch_deg"));
  EXPECT_THAT(ErrorOfVanWith("cameras: [{height_m: 1, range_min_m: 7}]"), HasSubstr("range_max_m over range_min_m"));
  EXPECT_THAT(ErrorOfVanWith("cameras: [{}, {}, {}, {}, {}]"), HasSubstr("must list at most 4"));
  EXPECT_THAT(ErrorOfVanWith("mask: [{low: [0, 0, 1], high: [1, 1, 0]}]"), HasSubstr("high must be over low"));
  EXPECT_THAT(ErrorOfVanWith("cliff_sensors: [1, 2]"), HasSubstr("item 1 of cliff_sensors must be [x, y]"));
  EXPECT_THAT(ErrorOfVanWith("bumper: front"), HasSubstr("van.yaml:4: bumper"));
  EXPECT_THAT(ErrorOfVanWith("planner: mpc"), HasSubstr("van.yaml:4: planner"));
}

TEST(Profile, RefusesLidarsThatCannotBeToldApart) {
  EXPECT_THAT(
      ErrorOf(Van(kVanSteering, "lidars:\n- {fov_deg: 180, range_max_m: 9}\n- {fov_deg: 90, range_max_m: 5}\n")),
      testing::AllOf(HasSubstr("van.yaml:6"), HasSubstr("cannot be told apart")));
}

}  // namespace
}  // namespace covey
