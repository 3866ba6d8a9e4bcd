// Saved maps, against real processes.
#include <sys/stat.h>

#include <cstdlib>
#include <fstream>

#include "shared/formats/g2o.h"
#include "shared/formats/map_server.h"
#include "shared/formats/tum.h"
#include "tests/system/operating.h"

namespace covey {
namespace {

class SavedMaps : public Operating {
 protected:
  // The rooms of `world_` are like themselves turned round; with a pillar they are not.
  SavedMaps() {
    world_ = folder_.Write("pillar.yaml",
                           folder_.Read("rooms.yaml") + "  - {x: 2.5, y: 3, length: 1, width: 1, z_max: 2}\n");
  }

  std::string MapOfTheRooms() {
    EXPECT_EQ(
        Run({"covey", "simulate", "--in-process", "--world", world_, "--start=1,1,0", "--out", Path("rooms")}).status,
        0);
    return Path("rooms/map.yaml");
  }

  nlohmann::json Listed(const Words& words) {
    Words all = words;
    all.emplace_back("--json");
    return nlohmann::json::parse(Covey(all).output);
  }
};

TEST_F(SavedMaps, SimulatedRobotsLocaliseWithNoStartsAndReachTheirGoals) {
  const Finished run = Run({"covey", "simulate", "--world", world_, "--map", MapOfTheRooms(), "--unknown-starts",
                            "--start=1,1,2", "--goal=10,3", "--out", Path("out")});
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(Summary()["collisions"], 0);
  EXPECT_LT(Distance(Must(ReadTum(Path("out/truth/robot1.tum"))).back().pose, Pose2(10, 3, 0)), 0.25);
  EXPECT_LT(Distance(Must(ReadTum(Path("out/trajectories/robot1.tum"))).back().pose, Pose2(10, 3, 0)), 0.5);
}

TEST_F(SavedMaps, VersionsNotesAndAPatrolOutlastTheServer) {
  StartFleet();
  EXPECT_EQ(Order({"mission", "submit", "explore", "--save-as=rooms", "--wait"}).status, 0);
  EXPECT_EQ(Covey({"map", "place", "add", "dock", "--at=1,1"}).status, 0);
  EXPECT_EQ(Covey({"map", "zone", "add", "corner", "--area=11,0,12,1"}).status, 0);
  EXPECT_EQ(Covey({"map", "save"}).output, "rooms@2\n");
  EXPECT_EQ(Covey({"mission", "submit", "patrol", "--goal=6,2", "--place=dock", "--goal=2,1", "--laps=1"}).output,
            "2\n");
  Drive(3);

  StartServer(std::string(server_.address));
  EXPECT_EQ(Listed({"map", "list", "--saved"})[1]["in_use"], true);
  EXPECT_EQ(Listed({"map", "zone", "list"})[0]["name"], "corner");
  EXPECT_EQ(Listed({"mission", "show", "2"})["goals"][1]["place"], "dock");
  ExpectFailure(Covey({"map", "use", "rooms@1"}), 1, "until mission 2 has ended");
  EXPECT_TRUE(Eventually([&] {
    Drive(3);
    return Listed({"mission", "show", "2"})["state"] == "complete";
  }));
  EXPECT_LT(Distance(Pose(), Pose2(2, 1, 0)), 0.25);

  ASSERT_EQ(Covey({"map", "export", "--map=rooms@1", "--out", Path("old")}).status, 0);
  EXPECT_NEAR(FreeAreaOf(Must(ReadMap(Path("old/map.yaml"))).grid), kFloorM2 - 2, 3);
  EXPECT_GE(Must(ReadG2o(Path("old/graph.g2o"))).edges.size(), 2);
  ExpectFailure(Covey({"map", "export", "--map=rooms@3", "--out", Path("old")}), 2, "rooms has no version 3");
  ExpectFailure(Covey({"mission", "submit", "goto", "--place=desk"}), 2, "no place named desk");
}

TEST_F(SavedMaps, AnAgentKeepsItsMapAndLocalisesBeforeItHasAServer) {
  const std::string map = MapOfTheRooms();
  StartServer();
  EXPECT_EQ(Covey({"map", "import", map}).output, "rooms@1\n");
  const Words flags{"--name=robot1", "--server", server_.address, "--state", Path("state")};
  StartRobot("turtlebot", flags);
  EXPECT_TRUE(Eventually([&] { return !folder_.Read("state/map.pb").empty(); }));
  link_.reset();
  agent_.process->Stop();
  server_.process->Stop();
  server_.process.reset();

  // It makes keyframes only once it is sure.
  StartRobot("turtlebot", flags);
  Drive(10);
  EXPECT_TRUE(Eventually([&] { return Query("state/outbox.db", "SELECT count(*) FROM keyframes") > 0; }));
  StartServer(std::string(server_.address));
  ASSERT_TRUE(RobotShows("map", kFirstSavedMapId));
  const nlohmann::json pose = Listed({"robot", "list"})[0]["pose"];
  EXPECT_LT(Distance(Pose(), Pose2(pose["x"], pose["y"], 0)), 0.1);
}

TEST_F(SavedMaps, AMapThatCannotBeReadLeavesTheLibraryAsItWas) {
  StartServer();
  folder_.Write("a.pgm", "P2 2 2 255 254 254 254 0");
  const auto import = [&](const std::string& keys) {
    return Covey({"map", "import", folder_.Write("a.yaml", keys + "occupied_thresh: 0.65\nfree_thresh: 0.196\n")});
  };
  EXPECT_EQ(import("image: a.pgm\nresolution: 1\norigin: [0, 0, 0]\n").output, "a@1\n");
  ExpectFailure(import("image: b.pgm\nresolution: 1\norigin: [0, 0, 0]\n"), 2, "b.pgm");
  ExpectFailure(import("image: a.pgm\norigin: [0, 0, 0]\n"), 2, "resolution");
  ExpectFailure(import("image: a.pgm\nresolution: 1\n"), 2, "origin");
  ExpectFailure(Covey({"map", "import", Path("a.yaml"), "--name=../a"}), 2, "--name");
  EXPECT_EQ(Listed({"map", "list", "--saved"}).size(), 1);
}

TEST_F(SavedMaps, MapsAsPeopleSaveThemComeBackCellForCell) {
  const char* const data = std::getenv("COVEY_DATA_DIR");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
  if (data == nullptr) GTEST_SKIP() << "COVEY_DATA_DIR is not set";
  StartServer();
  int maps = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(std::filesystem::path(data) / "maps")) {
    if (entry.path().extension() != ".yaml" || !entry.path().parent_path().filename().string().starts_with("odd_"))
      continue;
    SCOPED_TRACE(entry.path());
    const Finished run = Covey({"map", "import", entry.path(), "--name=odd"});
    ASSERT_EQ(run.status, 0) << run.errors;
    ASSERT_EQ(Covey({"map", "export", "--map=odd", "--out", Path("out")}).status, 0);
    const FloorPlan given = Must(ReadMap(entry.path())).ToPlan();
    const FloorPlan back = Must(ReadMap(Path("out/map.yaml"))).ToPlan();
    EXPECT_TRUE(std::ranges::equal(given.grid.cells(), back.grid.cells()));
    EXPECT_LT(
        (given.map_from_grid() * given.grid.layout().origin - back.map_from_grid() * back.grid.layout().origin).norm(),
        1e-4);
    EXPECT_NEAR(given.yaw, back.yaw, 1e-6);
    ++maps;
  }
  EXPECT_GE(maps, 7);
}

TEST_F(SavedMaps, AJoystickDrivesARobot) {
  StartFleet();
  // Linux's events: a time, a value, a type and a number. The stick goes fully forward, and a button down.
  const std::string events("\0\0\0\0\x01\x80\x02\x01\0\0\0\0\x01\0\x01\0", 16);
  ASSERT_EQ(mkfifo(Path("js0").c_str(), 0600), 0);
  const auto teleop =
      Start({"covey", "robot", "teleop", "robot1", "--joystick", Path("js0"), "--server", server_.address}, "teleop");
  {
    std::ofstream device(Path("js0"));
    device << events << std::flush;
    EXPECT_TRUE(Eventually([&] {
      Drive(Simulator::kStepS);
      return Pose().x() > 2;
    }));
  }
  EXPECT_EQ(teleop->Wait(kTestPatience), 0);
  Drive(1.5);
  EXPECT_LT(Drive(2), 0.01);
}

}  // namespace
}  // namespace covey
