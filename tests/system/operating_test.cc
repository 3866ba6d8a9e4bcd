// An operator's commands, against real processes.
#include "tests/system/operating.h"

#include "shared/formats/tum.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

TEST_F(Operating, ASimulatedRobotDrivesToItsGoalAndAnotherStaysIdle) {
  const Finished run = Run({"covey", "simulate", "--world", world_, "--start=1,1,0", "--start=1,3,0", "--goal=6,2,1.5",
                            "--planner=vfh", "--out", Path("out")});
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(Summary()["robots"][0]["arrived"], true);
  EXPECT_EQ(Summary()["robots"][1]["arrived"], nullptr);
  const Pose2 end = Must(ReadTum(Path("out/truth/robot1.tum"))).back().pose;
  EXPECT_LT(Distance(end, Pose2(6, 2, 0)), 0.25);
  EXPECT_NEAR(end.yaw(), 1.5, 0.2);
  EXPECT_LT(Distance(Must(ReadTum(Path("out/truth/robot2.tum"))).back().pose, Pose2(1, 3, 0)), 0.01);
}

TEST_F(Operating, ACarIsDrivenOverTheWire) {
  const Finished run = Run({"covey", "simulate", "--world=dead_end", "--robot=mainbot", "--start=5,0,0", "--goal=13,1",
                            "--out", Path("out")});
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_LT(Distance(Must(ReadTum(Path("out/truth/robot1.tum"))).back().pose, Pose2(13, 1, 0)), 0.5);
}

TEST_F(Operating, AGoalInAWallFailsWithItsReason) {
  const Finished run =
      Run({"covey", "simulate", "--world", world_, "--start=2,1,0", "--goal=3.95,1", "--out", Path("out")});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, HasSubstr("goal_in_obstacle"));
  EXPECT_EQ(Summary()["robots"][0]["arrived"], false);
  EXPECT_EQ(Summary()["robots"][0]["failure"], "goal_in_obstacle");
}

TEST_F(Operating, AStoppedRobotStandsThroughALostDatabaseUntilItIsReleased) {
  StartFleet();
  ASSERT_EQ(Order({"robot", "stop", "--all", "--timeout=100"}).output, "robot1 is stopped\n");
  EXPECT_THAT(Covey({"mission", "submit", "goto", "--goal=3,3"}).errors, HasSubstr("robot1 is stopped until"));
  EXPECT_LT(Drive(5), 1e-6);
  EXPECT_THAT(Metrics(), HasSubstr("covey_robot_halted{cause=\"operator\",robot=\"robot1\"} 1"));

  const std::string address = server_.address;
  StartServer(address, "another.db");
  EXPECT_TRUE(RobotShows("stopped", true));
  StartServer(address);
  EXPECT_TRUE(RobotShows("connected", true));
  EXPECT_LT(Drive(5), 1e-6);

  ASSERT_EQ(Order({"robot", "release", "robot1", "--timeout=100"}).output, "robot1 is released\n");
  Drive(20);
  EXPECT_LT(Distance(Pose(), Pose2(3, 3, 0)), 0.2);
  EXPECT_EQ(Query("site.db", "SELECT count(*) FROM events WHERE kind IN ('robot_stopped', 'robot_released')"), 2);
}

TEST_F(Operating, ARobotThatDoesNotConfirmIsNamed) {
  StartFleet();
  ExpectFailure(Covey({"robot", "stop", "robot1", "--timeout=0.1"}), 1, "no confirmation from robot1 (connected");
  ASSERT_EQ(agent_.process->Stop(), 0);
  EXPECT_TRUE(RobotShows("state", "offline"));
  ExpectFailure(Covey({"robot", "stop", "--all"}), 1, "no confirmation from robot1 (offline)");
  ExpectFailure(Covey({"robot", "octree", "save", "robot1", "--out", Path("a.bt")}), 1, "robot1 is not connected");
  ExpectFailure(Covey({"robot", "stop", "robot2"}), 2, "there is no robot robot2");
}

TEST_F(Operating, ASpeedLimitHoldsAfterARefusedSetting) {
  StartFleet();
  ExpectFailure(Order({"robot", "set", "robot1", "use_lidar=false", "--timeout=100"}), 1, "would see no obstacles");
  ASSERT_EQ(Order({"robot", "set", "robot1", "max_speed_mps=0.1", "planner=teb", "--timeout=100"}).status, 0);
  EXPECT_TRUE(RobotShows("settings", {{"agent.navigation.max_speed_mps", "0.1"}, {"agent.navigation.planner", "teb"}}));
  ASSERT_EQ(Covey({"mission", "submit", "goto", "--robot=robot1", "--goal=3.3,1"}).status, 0);
  Drive(4);
  EXPECT_NEAR(Drive(5), 0.5, 0.06);
}

TEST_F(Operating, ARobotWhoseLidarFallsSilentStopsAndSaysSo) {
  StartFleet();
  ASSERT_EQ(Covey({"mission", "submit", "goto", "--goal=11,1"}).status, 0);
  EXPECT_GT(Drive(4), 0.3);
  tamper_ = [](SensorFrame& frame) { frame.scans.clear(); };
  Drive(1.5);
  EXPECT_LT(Drive(1), 1e-3);
  EXPECT_TRUE(RobotShows("halt", "sensor_silent"));
  EXPECT_TRUE(Eventually([&] {
    Drive(10);
    return Covey({"mission", "show", "1"}).output.find("(sensor_silent)") != std::string::npos;
  }));
}

TEST_F(Operating, UnusableCloudsAreCountedAndTheOctreeIsSavedAndCleared) {
  StartFleet("mpo700");
  tamper_ = [](SensorFrame& frame) {
    frame.clouds = {{}, {.points = {100, Eigen::Vector3f::Constant(NAN)}}, {.points = {1920 * 1080, {0, 0, 2}}}};
  };
  Drive(Simulator::kStepS);
  tamper_ = nullptr;
  Drive(1);
  EXPECT_TRUE(RobotShows("clouds_dropped", 3));
  EXPECT_THAT(Metrics(), HasSubstr("covey_robot_clouds_dropped_total{robot=\"robot1\"} 3"));

  const auto saved_obstacles = [&] {
    EXPECT_EQ(Order({"robot", "octree", "save", "robot1", "--out", Path("seen.bt")}).status, 0);
    const Finished run = Run({"covey", "obstacles", Path("seen.bt"), "--json", "--out", Path("seen.png")});
    return json::parse(run.output).at("obstacles").size();
  };
  EXPECT_GT(saved_obstacles(), 0);  // The walls.
  tamper_ = [](SensorFrame& frame) { frame.clouds.clear(); };
  ASSERT_EQ(Order({"robot", "octree", "clear", "robot1", "--timeout=100"}).status, 0);
  EXPECT_EQ(saved_obstacles(), 0);
}

TEST_F(Operating, AWallFollowerGoesOnWhenItsServerIsGone) {
  StartFleet();
  ASSERT_EQ(Covey({"mission", "submit", "follow-wall", "--side=right", "--distance=0.3"}).status, 0);
  EXPECT_TRUE(Eventually([&] { return Drive(0.5) > 0.05; }));
  server_.process.reset();
  EXPECT_GT(Drive(3), 1);
  EXPECT_NEAR(Pose().y(), 0.48, 0.05);
}

TEST_F(Operating, AnAgentFollowsAWallWithNoServerAtAll) {
  StartRobot("turtlebot", {"--follow-wall=right"});
  EXPECT_GT(Drive(4), 1.5);
  EXPECT_NEAR(Pose().y(), 0.68, 0.05);
}

TEST_F(Operating, AWallFollowerWithNoServerWaitsOutASilentLidar) {
  StartRobot("turtlebot", {"--follow-wall=right"});
  tamper_ = [](SensorFrame& frame) {
    for (Scan& scan : frame.scans) std::ranges::fill(scan.ranges_m, NAN);
  };
  EXPECT_EQ(Drive(7), 0);
  EXPECT_THAT(Log("agent"), HasSubstr("sensor_silent"));
  tamper_ = nullptr;
  EXPECT_GT(Drive(4), 1.5);
}

TEST_F(Operating, EachMistakeGetsOneLineBeforeAnyServerIsDialled) {
  const std::string out = "--out=" + Path("out");
  const std::vector<std::pair<Words, std::string>> mistakes = {
      {{"covey", "simulate", out, "--goal=1"}, "write X,Y or X,Y,YAW"},
      {{"covey", "simulate", out, "--goal=1,1", "--goal=2,2"}, "--goal is given 2 times for 1 robot"},
      {{"covey", "simulate", out, "--planner=tebb"}, "did you mean teb?"},
      {{"covey", "simulate", out, "--wall-distance=1"}, "--wall-distance is for --follow-wall"},
      {{"covey", "simulate", out, "--follow-wall=left", "--robot=mpo700", "--wall-distance=0.1"}, "no room to turn"},
      {{"covey", "mission", "submit", "goto", "--goal=1,1", "--robot=a", "--robot=b"}, "give each robot one goal"},
      {{"covey", "robot", "stop"}, "name a robot, or give --all"},
      {{"covey", "robot", "set", "robot1", "speed=1"}, "did you mean max_speed_mps?"},
      {{"covey", "robot", "set", "robot1", "max_speed_mps=-1"}, "it must be from"},
      {{"covey", "robot", "set", "robot1", "margin_m=0"}, "cannot be set on a running robot"},
      {{"covey-agent", "--robot=mainbot", "--follow-wall=left", "--wall-distance=0.2"}, "mainbot has no room to turn"},
      {{"covey-agent", "--robot=jackal", "--wall-distance=1"}, "are for --follow-wall"}};
  for (const auto& [words, cause] : mistakes) ExpectFailure(Run(words), 2, cause);
}

TEST_F(Operating, APausedMissionKeepsItsTermsAndItsHomesThroughARestart) {
  StartFleet();
  ExpectFailure(Covey({"mission", "submit", "explore", "--coverage=0.95"}), 2, "such as 95%");
  ExpectFailure(Covey({"mission", "submit", "goto", "--goal=3,3", "--keep-out=2,2,4,4"}), 2, "is in a keep-out zone");
  ASSERT_EQ(Covey({"mission", "submit", "explore", "--robot=robot1", "--keep-out=9,0,12,4", "--coverage=30m2",
                   "--return-home"})
                .output,
            "1\n");
  Drive(5);
  ASSERT_EQ(Covey({"mission", "pause", "1"}).output, "mission 1 is paused\n");
  Drive(3);
  ASSERT_GT(Distance(Pose(), Pose2(1, 1, 0)), 0.6);

  StartServer(std::string(server_.address));
  EXPECT_TRUE(RobotShows("connected", true));
  EXPECT_LT(Drive(3), 1e-6);
  const auto mission = [&] { return json::parse(Covey({"mission", "show", "1", "--json"}).output); };
  const json paused = mission();
  EXPECT_EQ(paused["state"], "paused");
  EXPECT_EQ(paused["keep_out"], json::parse("[[[9, 0], [12, 0], [12, 4], [9, 4]]]"));
  EXPECT_EQ(paused["coverage_m2"], 30);
  EXPECT_EQ(paused["return_home"], true);
  EXPECT_TRUE(RobotShows("battery", 1));
  EXPECT_THAT(Metrics(), HasSubstr("covey_robot_battery_ratio{robot=\"robot1\"} 0.99"));

  ASSERT_EQ(Covey({"mission", "resume", "1"}).output, "mission 1 is running\n");
  for (int i = 0; i < 12 && mission()["state"] == "running"; ++i) Drive(10);
  EXPECT_EQ(mission()["state"], "complete");
  EXPECT_LT(Distance(Pose(), Pose2(1, 1, 0)), 0.3);
  EXPECT_THAT(Covey({"mission", "pause", "1"}).errors, HasSubstr("has ended already"));
}

}  // namespace
}  // namespace covey
