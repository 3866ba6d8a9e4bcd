// `covey-agent --driver ros2`, against a robot on another maker's DDS.

#include <csignal>

#include "shared/formats/map_server.h"
#include "shared/formats/tum.h"
#include "tests/ros2/ros_site.h"
#include "tests/ros2/stand_in/conversions.h"
#include "tests/ros2/stand_in/rviz.h"
#include "tests/support/walls.h"

namespace covey {
namespace {

using nlohmann::json;
using stand_in::OnFloor;

constexpr auto kOneRoom = "bounds: [0, 0, 5, 3]\n";
constexpr auto kTwoRooms = R"(
bounds: [0, 0, 6, 3]
boxes:
  - {x: 3, y: 0.9, length: 0.2, width: 1.8, z_max: 2}
)";

double ShareNear(const std::vector<Point2>& points, const std::vector<Point2>& others) {
  const auto is_near = [&](const Point2& point) {
    return std::ranges::any_of(others, [&](const Point2& other) { return (point - other).norm() < 0.12; });
  };
  return static_cast<double>(std::ranges::count_if(points, is_near)) / static_cast<double>(points.size());
}

// Whether nearly all of `occupied` is on the walls of `kTwoRooms`, and nearly all of those are in it.
testing::AssertionResult AreWallsOfTwoRooms(const std::vector<Point2>& occupied) {
  const std::vector<Point2> walls =
      PointsOnWalls({{{0, 0}, {2.9, 0}, {2.9, 1.8}, {3.1, 1.8}, {3.1, 0}, {6, 0}, {6, 3}, {0, 3}, {0, 0}}});
  const double right = ShareNear(occupied, walls);
  const double found = ShareNear(walls, occupied);
  return testing::AssertionResult(right > 0.98 && found > 0.9)
         << right << " of the occupied cells are on walls, and " << found << " of the walls are found";
}

std::vector<Point2> OccupiedIn(const std::string& map_file, const Pose2& world_from_map = {}) {
  const OccupancyGrid grid = Must(ReadMap(map_file)).grid;
  std::vector<Point2> centres;
  for (size_t index = 0; index < grid.cells().size(); ++index) {
    if (grid.cells()[index] != Occupancy::kOccupied) continue;
    centres.push_back(world_from_map * grid.layout().CentreOf(grid.layout().CellOf(index)));
  }
  return centres;
}

class RosDriver : public RosSite {
 protected:
  bool ComesToRest() {
    return Eventually([&] {
      const stand_in::RobotState state = robot_->state();
      return state.IsToldToStand() && state.velocity.vx == 0 && state.velocity.wz == 0;
    });
  }

  bool GetsUnderWay() {
    return Eventually([&] { return robot_->state().velocity.vx > 0.2 && !robot_->state().IsToldToStand(); });
  }

  // Whether RViz comes to draw the robot where it is.
  bool IsDrawnInPlace(stand_in::Rviz& rviz) {
    return Eventually([&] {
      if (!rviz.Look().map_from_odom) return false;
      const Pose2 map_from_body = *rviz.Look().map_from_odom * robot_->state().odom_from_body;
      return Distance(map_from_body, Truth()) < 0.1 && AngleBetween(map_from_body, Truth()) < 0.05;
    });
  }

  std::string StateOfMission(int id) {
    return json::parse(Covey({"mission", "show", std::to_string(id), "--json"}).output).at("state");
  }
};

TEST_F(RosDriver, ExploresInANamespaceAndShowsItAllToRviz) {
  setenv("ROS_DOMAIN_ID", "17", 1);
  StartRobot(kTwoRooms, {.domain = 17, .ros_namespace = "/robot1", .stamped_commands = true});
  StartServer();
  ASSERT_EQ(StartAgent({"--namespace=/robot1", "--start=1,1,0", "--record", Path("run.mcap")}),
            "covey-agent joined ROS 2 domain 17");
  stand_in::Rviz rviz(17, "/robot1");
  ASSERT_TRUE(RobotIsPlaced());
  const auto mission =
      Start({"covey", "mission", "submit", "explore", "--wait", "--server", server_.address}, "mission");
  ASSERT_TRUE(Eventually([&] {
    rviz.Look();
    return mission->Wait().has_value();
  }));
  ASSERT_EQ(StateOfMission(1), "complete") << Log("mission");
  ASSERT_TRUE(ComesToRest());
  EXPECT_EQ(robot_->state().collisions, 0);
  EXPECT_EQ(robot_->state().last_command_header.frame_id, "base_footprint");
  EXPECT_GT(robot_->state().last_command_header.stamp.sec, 0);
  EXPECT_NEAR(Listed("robot")[0].at("battery").get<double>(), stand_in::Robot::kCharge, 0.01);
  ASSERT_EQ(Covey({"map", "export", "--out", Path("out")}).status, 0);
  EXPECT_TRUE(AreWallsOfTwoRooms(OccupiedIn(Path("out/map.yaml"))));

  EXPECT_TRUE(IsDrawnInPlace(rviz));
  ASSERT_TRUE(rviz.Look().plan);
  EXPECT_EQ(rviz.Look().plan->header.frame_id, "map");
  for (const stand_in::PoseStamped& step : rviz.Look().plan->poses) {
    EXPECT_THAT(step.pose.position, testing::FieldsAre(testing::DoubleNear(3, 3), testing::DoubleNear(1.5, 1.5), 0));
  }
  ASSERT_TRUE(Eventually([&] {
    const std::optional<stand_in::PathMessage>& path = rviz.Look().path;
    return path && !path->poses.empty() && Distance(OnFloor(path->poses.back().pose), Truth()) < 0.4;
  }));
  EXPECT_LT(Distance(OnFloor(rviz.Look().path->poses.front().pose), {1, 1, 0}), 0.4);
  ASSERT_TRUE(Eventually([&] { return rviz.Look().map && AreWallsOfTwoRooms(CellsOf(*rviz.Look().map, 100)); }));

  stand_in::Rviz latecomer(17, "/robot1");
  ASSERT_TRUE(Eventually([&] { return latecomer.Look().map.has_value(); }));
  const stand_in::MapMessage map = *latecomer.Look().map;
  EXPECT_EQ(map.header.frame_id, "map");
  EXPECT_TRUE(AreWallsOfTwoRooms(CellsOf(map, 100)));
  EXPECT_NEAR(static_cast<double>(CellsOf(map, 0).size()) * map.resolution * map.resolution, 6 * 3 - 0.2 * 1.8, 1.5);

  ASSERT_EQ(agent_->Stop(), 0);
  const Finished slam = Run({"covey", "slam", Path("run.mcap"), "--out", Path("replay")});
  ASSERT_EQ(slam.status, 0) << slam.errors;
  const Pose2 map_from_start = Must(ReadTum(Path("replay/trajectories/robot1.tum"))).front().pose;
  EXPECT_TRUE(AreWallsOfTwoRooms(OccupiedIn(Path("replay/map.yaml"), Pose2(1, 1, 0) * map_from_start.Inverse())));
}

TEST_F(RosDriver, DrivesToTheLatestGoalFromRviz) {
  StartRobot(kOneRoom);
  StartServer();
  ASSERT_EQ(StartAgent({"--start=1,1,0"}), "covey-agent joined ROS 2 domain 0");
  stand_in::Rviz rviz(0, "");
  ASSERT_TRUE(RobotIsPlaced());
  rviz.SetGoal({4.4, 0.6, 0});
  ASSERT_TRUE(GetsUnderWay());
  const Pose2 goal(2.5, 2, kPi / 2);
  rviz.SetGoal(goal);
  ASSERT_TRUE(
      Eventually([&] { return Query("site.db", "SELECT count(*) FROM events WHERE kind = 'mission_ended'") > 1; }));
  EXPECT_EQ(StateOfMission(1), "cancelled");
  EXPECT_EQ(StateOfMission(2), "complete");
  EXPECT_EQ(Listed("mission").size(), 2);
  ASSERT_TRUE(ComesToRest());
  EXPECT_LT(Distance(Truth(), goal), 0.25);
  EXPECT_LT(AngleBetween(Truth(), goal), 0.25);
  ASSERT_TRUE(rviz.Look().plan);
  EXPECT_LT(Distance(OnFloor(rviz.Look().plan->poses.back().pose), goal), 0.25);
}

TEST_F(RosDriver, AnInitialPoseTellsARoomFromItselfTurnedRound) {
  std::string image = "P5 102 62 255\n" + std::string(102, '\0');
  for (int row = 0; row < 60; ++row) image += '\0' + std::string(100, '\xFE') + '\0';
  folder_.Write("room.pgm", image + std::string(102, '\0'));
  const std::string map = folder_.Write(
      "room.yaml",
      "{image: room.pgm, resolution: 0.05, origin: [-0.05, -0.05, 0], occupied_thresh: 0.65, free_thresh: 0.196}");
  StartRobot(kOneRoom, {.world_from_start = {3.5, 2, 2.5}});
  StartServer();
  ASSERT_EQ(Covey({"map", "import", map}).status, 0);
  StartAgent({"--set=agent.localization.wander_distance_m=0"});
  stand_in::Rviz rviz(0, "");
  ASSERT_TRUE(Shows("robot", "unsure", json(true)));
  ASSERT_TRUE(Eventually([&] { return rviz.Look().map && CellsOf(*rviz.Look().map, 0).size() == 100 * 60; }));
  ASSERT_EQ(Listed("robot")[0].at("unsure"), true);

  rviz.SetInitialPose({3.3, 2.15, 2.35});
  ASSERT_TRUE(Shows("robot", "unsure", json(false)));
  EXPECT_TRUE(IsDrawnInPlace(rviz));
}

// The stand-in would stop by itself if commands ceased, so these look at what it was last told.
TEST_F(RosDriver, SaysStopWhenScansCeaseAndWhenItIsEnded) {
  StartRobot("bounds: [0, 0, 8, 3]\n");
  StartServer();
  StartAgent({"--start=1,1,0"});
  ASSERT_TRUE(RobotIsPlaced());
  ASSERT_EQ(Covey({"mission", "submit", "goto", "--goal=7,1"}).status, 0);
  ASSERT_TRUE(GetsUnderWay());
  robot_->SetLidarWorks(false);
  EXPECT_TRUE(Shows("robot", "halt", json("sensor_silent")));
  ASSERT_TRUE(ComesToRest());
  EXPECT_LT(Truth().x(), 4);

  robot_->SetLidarWorks(true);
  ASSERT_TRUE(GetsUnderWay());
  EXPECT_EQ(agent_->Stop(), 0);
  EXPECT_TRUE(ComesToRest());
  EXPECT_LT(Truth().x(), 6.5);
}

TEST_F(RosDriver, SaysStopWhenScansFallBehindAndAfterItsOwnStall) {
  StartRobot("bounds: [0, 0, 12, 3]\n");
  StartServer();
  StartAgent({"--start=1,1,0"});
  ASSERT_TRUE(RobotIsPlaced());
  ASSERT_EQ(Covey({"mission", "submit", "goto", "--goal=11,1"}).status, 0);
  ASSERT_TRUE(GetsUnderWay());
  robot_->SetScanAge(0.9);
  ASSERT_TRUE(
      Eventually([&] { return Log("agent").find("/scan: its scans have fallen behind") != std::string::npos; }));
  ASSERT_TRUE(ComesToRest());
  EXPECT_LT(Truth().x(), 4);

  robot_->SetScanAge(0);
  ASSERT_TRUE(GetsUnderWay());
  agent_->Signal(SIGSTOP);
  robot_->SetLidarWorks(false);
  std::this_thread::sleep_for(std::chrono::milliseconds(1500));  // Longer than zeros are sent for.
  agent_->Signal(SIGCONT);
  EXPECT_TRUE(ComesToRest());
  EXPECT_TRUE(Eventually([&] { return Log("agent").find("/scan has ceased") != std::string::npos; }));
}

TEST_F(RosDriver, DrivesRoundABoxThatOnlyThePointCloudShows) {
  StartRobot(std::string(kOneRoom) + "boxes: [{x: 2.5, y: 1.5, length: 0.3, width: 0.5, z_max: 0.2}]\n",
             {.world_from_start = {1, 1.5, 0}, .has_camera = true});
  StartServer();
  StartAgent({"--start=1,1.5,0", "--cloud-topic=/camera/points"});
  ASSERT_TRUE(RobotIsPlaced());
  const Finished mission = Covey({"mission", "submit", "goto", "--goal=3.7,1.5", "--wait"});
  EXPECT_EQ(mission.status, 0) << mission.errors;
  EXPECT_LT(Distance(Truth(), {3.7, 1.5, 0}), 0.3);
  EXPECT_EQ(robot_->state().collisions, 0);
}

}  // namespace
}  // namespace covey
