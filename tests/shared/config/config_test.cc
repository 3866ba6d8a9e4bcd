#include "shared/config/config.h"

#include <gmock/gmock.h>

#include "shared/config/arguments.h"
#include "shared/config/profile_file.h"
#include "shared/config/terminal.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

enum class Gait : uint8_t { kWalk, kTrot };

struct PonyOptions {
  double speed_mps = 1;
  int legs = 4;
  bool shod = false;
  Gait gait = Gait::kWalk;

  void Declare(const OptionTable& table) {
    table.Add("speed_mps", speed_mps, 0, 10, "");
    table.Section("body").Add("legs", legs, 1, 6, "");
    table.Section("body").Add("shod", shod, "");
    table.AddChoice("gait", gait, {"walk", "trot"}, "");
  }
};

absl::StatusOr<PonyOptions> Load(std::string_view yaml, std::vector<std::string> settings = {}) {
  const ScratchFolder folder;
  return LoadOptions<PonyOptions>("agent", {folder.Write("c.yaml", yaml), std::move(settings)});
}

TEST(Config, SettingsOverrideTheFileWhichOverridesTheDefaults) {
  const PonyOptions options = Must(Load("agent:\n  speed_mps: 2\n  gait: trot\n  body: {shod: yes}\n",
                                        {"agent.speed_mps=3", "agent.speed_mps = 4"}));
  EXPECT_EQ(options.speed_mps, 4);
  EXPECT_EQ(options.gait, Gait::kTrot);
  EXPECT_TRUE(options.shod);
  EXPECT_EQ(options.legs, 4);
}

TEST(Config, TakesDottedKeysEmptySectionsAndAnEmptyFile) {
  EXPECT_EQ(Must(Load("agent.body.legs: 3\n")).legs, 3);
  EXPECT_EQ(ErrorOf(Load("agent:\n  body:\n    # legs: 3\n")), "OK");
  EXPECT_EQ(ErrorOf(Load("")), "OK");
}

TEST(Config, SkipsAnotherProgramsSectionButNotAMisspeltOne) {
  EXPECT_EQ(ErrorOf(Load("server: {anything: 1}\n", {"sim.other=2"})), "OK");
  EXPECT_THAT(ErrorOf(Load("agnet: {speed_mps: 1}\n")), HasSubstr("did you mean agent.speed_mps?"));
}

TEST(Config, RefusesASecondDocumentRatherThanIgnoreIt) {
  EXPECT_EQ(ErrorOf(Load("# Options\n---\nagent.gait: trot\n---\n")), "OK");
  EXPECT_THAT(ErrorOf(Load("agent.gait: trot\n---\nagent.speed_mps: 2\n")), HasSubstr("c.yaml:3: a second YAML"));
}

TEST(Config, NamesThePlaceTheKeyAndTheWayOut) {
  EXPECT_THAT(ErrorOf(Load("agent:\n  speed_mps: 12\n")),
              HasSubstr("c.yaml:2: agent.speed_mps is 12; it must be from 0 to 10"));
  EXPECT_THAT(ErrorOf(Load("", {"legs=2"})), HasSubstr("did you mean agent.body.legs?"));
  EXPECT_THAT(ErrorOf(Load("", {"agent.gait=canter"})), HasSubstr("the choices are walk, trot"));
  EXPECT_THAT(ErrorOf(Load("", {"agent.body=2"})), HasSubstr("agent.body is a section"));
  EXPECT_THAT(ErrorOf(Load("", {"agent.gait"})), HasSubstr("write KEY=VALUE"));
  EXPECT_THAT(ErrorOf(Load("agent:\n  speed_mps:\n")), HasSubstr("c.yaml:2: speed_mps has no value"));
  EXPECT_THAT(ErrorOf(Load("- a\n- b\n")), HasSubstr("must hold `key: value` pairs"));
}

TEST(Arguments, APoseSurvivesACommandLineToTheLastBit) {
  const Pose2 pose(1.0 / 3, -2e-7, 3.0 / 7);
  Pose2 read;
  ASSERT_EQ(ErrorOf(ParseArgument(FormatPose(pose), read)), "OK");
  EXPECT_EQ(read.AsVector(), pose.AsVector());
}

TEST(Arguments, RefuseWhatIsOnlyPartlyANumber) {
  Pose2 pose;
  for (const char* text : {"", "1,2", "1,2,3,4", "1,2,", "1,2,nan", "1 2 3", "1e300,0,0"}) {
    EXPECT_FALSE(ParseArgument(text, pose).ok()) << text;
  }
  uint64_t seed = 0;
  for (const char* text : {"", "-1", "1.5", "7x", "18446744073709551616"}) {
    EXPECT_FALSE(ParseArgument(text, seed).ok()) << text;
  }
}

TEST(Terminal, ShowsTextButNotControlCharacters) {
  EXPECT_EQ(Printable("café 地図"), "café 地図");
  EXPECT_EQ(Printable("a\n\x1B[2J"), "a\\x0A\\x1B[2J");
  EXPECT_EQ(Printable("\xC2\x9B \xFF \xC0\xAF \xE2\x82"), "\\xC2\\x9B \\xFF \\xC0\\xAF \\xE2\\x82");
}

absl::StatusOr<RobotProfile> ParseProfile(const std::string& footprint, const std::string& lidar) {
  return LoadRobotProfile(
      ScratchFolder().Write("cart.yaml", "footprint: " + footprint + "\nheight_m: 1\nlidars: [" + lidar +
                                             "]\n"
                                             "drive: {max_speed_mps: 1, max_turn_rate_rps: 1, max_acceleration_mps2: "
                                             "1, max_turn_acceleration_rps2: 1}\n"));
}

TEST(Profile, TheBuiltInRobotsHaveTheirStatedSizes) {
  const Capabilities turtlebot = CapabilitiesOf(Must(LoadRobotProfile("turtlebot")));
  EXPECT_EQ(turtlebot.footprint.OuterRadius(), 0.18);
  EXPECT_EQ(turtlebot.max_speed_mps, 0.5);
  EXPECT_EQ(turtlebot.lidar_range_m, 8);
  const Capabilities pioneer = CapabilitiesOf(Must(LoadRobotProfile("pioneer")));
  EXPECT_DOUBLE_EQ(pioneer.footprint.OuterRadius(), std::hypot(0.23, 0.19));
  EXPECT_EQ(pioneer.max_speed_mps, 0.7);
  EXPECT_DOUBLE_EQ(pioneer.lidar_fov, 1.5 * kPi);
}

TEST(Profile, ReadsAPolygonAndALidarThatFacesBackwards) {
  const RobotProfile cart = Must(
      ParseProfile("{corners: [[1, 0], [-1, 1], [-1, -1]]}", "{x_m: -0.5, yaw_deg: 180, fov_deg: 90, range_max_m: 5}"));
  EXPECT_EQ(cart.name, "cart");
  EXPECT_EQ(cart.footprint.corners.size(), 3);
  EXPECT_LT((cart.lidars.at(0).body_from_sensor * Point2(1, 0) - Point2(-1.5, 0)).norm(), 1e-12);
}

TEST(Profile, RefusesARobotThatMakesNoSense) {
  const std::string lidar = "{fov_deg: 90, range_max_m: 5}";
  EXPECT_THAT(ErrorOf(ParseProfile("{radius_m: 1, width_m: 1}", lidar)), HasSubstr("cart.yaml:1: footprint must have"));
  EXPECT_THAT(ErrorOf(ParseProfile("{corners: [[1, 1], [2, 1], [2, 2]]}", lidar)), HasSubstr("must surround"));
  EXPECT_THAT(ErrorOf(ParseProfile("{radius: 1}", lidar)), HasSubstr("did you mean radius_m?"));
  EXPECT_THAT(ErrorOf(ParseProfile("{radius_m: 1}", "")), HasSubstr("from 1 to 4 lidars"));
  EXPECT_THAT(ErrorOf(ParseProfile("{radius_m: 1}", "{fov_deg: 3.14, range_max_m: 5}")), HasSubstr("from 10 to 360"));
  EXPECT_THAT(ErrorOf(LoadRobotProfile("roomba")), HasSubstr("pioneer, turtlebot"));
}

}  // namespace
}  // namespace covey
