#include <gmock/gmock.h>
#include <httplib.h>
#undef _res  // It comes with <resolv.h>, and Eigen uses the name.

#include <algorithm>
#include <csignal>

#include "shared/formats/tum.h"
#include "shared/rpc/address.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

constexpr const char* kAnyPort = "127.0.0.1:0";

class Fleet : public SystemTest {
 protected:
  void StartServer(const std::string& address = kAnyPort) {
    server_ =
        StartDaemon({"covey-server", "--db", Path("site.db"), "--listen", address, "--metrics", kAnyPort}, "server");
    metrics_ = AnnouncedAddress(server_.process->ReadLine(kTestPatience).value()).value();
  }

  Words AgentCommand(const std::string& state, const std::string& address) const {
    return {"covey-agent", "--name=robot1", "--server",      server_.address, "--robot=turtlebot",
            "--state",     Path(state),     "--start=1,1,0", "--listen",      address};
  }

  void StartFleet(const std::string& speed) {
    StartServer();
    agent_ = StartDaemon(AgentCommand("state", kAnyPort), "agent");
    simulator_ = Start({"covey-sim", "--world", world_, "--robot=turtlebot", "--agent", agent_.address + "@1,1,0",
                        "--speed", speed, "--out", Path("sim")},
                       "simulator");
  }

  Finished Covey(Words words) {
    words.insert(words.begin(), "covey");
    words.push_back("--server=" + server_.address);
    return Run(words);
  }

  json Ask(Words words) {
    words.emplace_back("--json");
    const Finished run = Covey(words);
    EXPECT_EQ(run.status, 0) << run.errors;
    return json::parse(run.output);
  }

  void Crash(const Daemon& daemon) {
    daemon.process->Signal(SIGKILL);
    ASSERT_TRUE(daemon.process->Wait(kTestPatience));
  }

  // Leaves the robot with keyframes that the server lacks. One caught between goals makes none, so it may take a retry.
  void CrashServerWhileTheRobotMaps() {
    constexpr auto kWhile = std::chrono::milliseconds(300);
    ASSERT_TRUE(Eventually([&] {
      Crash(server_);
      std::this_thread::sleep_for(kWhile);
      if (Made() > Stored()) return true;
      const int64_t before = Stored();
      StartServer(server_.address);
      EXPECT_TRUE(Eventually([&] { return Stored() > before; }));
      return false;
    }));
  }

  int64_t Stored() const { return Query("site.db", "SELECT count(*) FROM keyframes"); }
  int64_t Made() const { return Query("state/outbox.db", "SELECT sum(last_sequence) FROM boots"); }
  bool Says(const std::string& log, const std::string& text) const {
    return Eventually([&] { return Log(log).find(text) != std::string::npos; });
  }

  // Mission 1 maps all the rooms, and the server has every keyframe that the robot made.
  void ExpectAWholeMap() {
    ASSERT_TRUE(Eventually([&] { return Ask({"mission", "show", "1"})["state"] != "running"; }));
    EXPECT_EQ(Ask({"mission", "show", "1"})["state"], "complete");
    EXPECT_EQ(simulator_->Stop(), 0);
    EXPECT_EQ(json::parse(simulator_->ReadLine(kTestPatience).value())["collisions"], 0);
    EXPECT_EQ(agent_.process->Stop(), 0);
    EXPECT_EQ(Stored(), Made());
    EXPECT_EQ(Query("state/outbox.db", "SELECT count(*) FROM keyframes"), 0);

    const json maps = Ask({"map", "list"});
    ASSERT_EQ(maps.size(), 1);
    EXPECT_NEAR(maps[0]["explored_m2"].get<double>(), kFloorM2, 0.1 * kFloorM2);
    ASSERT_EQ(Covey({"map", "export", "--out", Path("map")}).status, 0);
    const std::vector<StampedPose> path = Must(ReadTum(Path("map/trajectories/robot1.tum")));
    const std::vector<StampedPose> truth = Must(ReadTum(Path("sim/truth/robot1.tum")));
    EXPECT_EQ(path.size(), Made());
    EXPECT_LT(Distance(path.back().pose, truth.at(std::lround(path.back().stamp_s * 10)).pose), 0.15);
  }

  Daemon server_;
  Address metrics_;
  Daemon agent_;
  std::unique_ptr<ChildProcess> simulator_;
};

TEST_F(Fleet, AServerThatCrashesResumesItsMissionAndLosesNoKeyframe) {
  StartFleet("10");
  const auto waiter = Start({"covey", "mission", "submit", "explore", "--wait", "--server", server_.address}, "waiter");
  EXPECT_EQ(waiter->ReadLine(kTestPatience), "1");
  ASSERT_TRUE(Eventually([&] { return Stored() >= 4; }));
  CrashServerWhileTheRobotMaps();
  StartServer(server_.address);
  EXPECT_EQ(waiter->Wait(kTestPatience), 0) << Log("waiter");
  ExpectAWholeMap();
}

TEST_F(Fleet, ARebootedRobotDeliversWhatItHadKeptAndGoesOnInTheSameMap) {
  StartFleet("10");
  Ask({"mission", "submit", "explore"});
  ASSERT_TRUE(Eventually([&] { return Stored() >= 8; }));
  CrashServerWhileTheRobotMaps();
  Crash(agent_);
  StartServer(server_.address);
  agent_ = StartDaemon(AgentCommand("state", agent_.address), "agent");
  ExpectAWholeMap();
  EXPECT_EQ(Query("site.db", "SELECT count(*) FROM tracks"), 2);
}

TEST_F(Fleet, AStopOutlastsRestartsOfBothSidesEvenIfTheServerForgetsIt) {
  StartFleet("10");
  ASSERT_TRUE(Says("server", "robot1: connected"));
  ASSERT_EQ(Covey({"robot", "stop", "--all"}).status, 0);
  ASSERT_TRUE(Eventually([&] { return Query("state/outbox.db", "SELECT count(*) FROM orders") == 1; }));
  Crash(server_);
  Crash(agent_);
  for (const char* file : {"site.db", "site.db-wal", "site.db-shm"}) std::filesystem::remove(Path(file));
  agent_ = StartDaemon(AgentCommand("state", agent_.address), "agent");
  StartServer(server_.address);
  EXPECT_TRUE(Says("server", "an operator has stopped it"));
}

TEST_F(Fleet, ALiveDatabaseIsBackedUpAndCheckedAndADamagedOneIsNamed) {
  StartFleet("1");
  ASSERT_TRUE(Eventually([&] { return Stored() >= 1; }));
  ASSERT_EQ(Run({"covey", "db", "backup", Path("site.db"), Path("copy.db")}).status, 0);
  EXPECT_NE(Run({"covey", "db", "backup", Path("site.db"), Path("copy.db")}).status, 0);
  const json found = json::parse(Run({"covey", "db", "check", Path("copy.db"), "--json"}).output);
  EXPECT_EQ(found["sound"], true);
  EXPECT_EQ(found["keyframes"], Query("copy.db", "SELECT count(*) FROM keyframes"));
  EXPECT_GE(found["keyframes"], 1);

  std::filesystem::resize_file(Path("copy.db"), std::filesystem::file_size(Path("copy.db")) / 2);
  ExpectFailure(Run({"covey", "db", "check", Path("copy.db")}), 1, "copy.db");
}

TEST_F(Fleet, ASimulatorAtFullSpeedWaitsForTheServer) {
  StartServer();
  server_.process->Stop();
  agent_ = StartDaemon(AgentCommand("state", kAnyPort), "agent");
  simulator_ =
      Start({"covey-sim", "--world", world_, "--robot=turtlebot", "--agent", agent_.address + "@1,1,0", "--speed=max"},
            "simulator");
  ASSERT_TRUE(Eventually([&] { return Made() == 1; }));
  EXPECT_EQ(simulator_->Stop(), 0);
  EXPECT_LE(json::parse(simulator_->ReadLine(kTestPatience).value())["sim_time_s"], 1.1);
}

TEST_F(Fleet, ASecondRobotOfOneNameIsToldWhyItIsRefused) {
  StartFleet("1");
  ASSERT_TRUE(Says("server", "robot1: connected"));
  const Daemon twin = StartDaemon(AgentCommand("twin", kAnyPort), "twin");
  EXPECT_TRUE(Says("twin", "a robot named \"robot1\" is connected already"));
  EXPECT_EQ(Ask({"robot", "list"})[0]["connected"], true);
}

TEST_F(Fleet, MissionsAreQueuedShownAndCancelled) {
  StartServer();
  EXPECT_EQ(Covey({"mission", "submit", "explore"}).output, "1\n");
  EXPECT_EQ(Covey({"mission", "submit", "explore", "--boundary=-1,-2,3,4", "--time-limit=60"}).output, "2\n");
  const json second = Ask({"mission", "show", "2"});
  EXPECT_EQ(second["state"], "queued");
  EXPECT_EQ(second["boundary"], json::parse("[[-1, -2], [3, -2], [3, 4], [-1, 4]]"));
  EXPECT_EQ(second["time_limit_s"], 60);
  EXPECT_EQ(Ask({"mission", "cancel", "1"})["state"], "cancelled");
  EXPECT_EQ(Ask({"mission", "list"})[1]["state"], "running");

  ExpectFailure(Covey({"mission", "cancel", "1"}), 1, "has ended already");
  ExpectFailure(Covey({"mission", "show", "3"}), 2, "there is no mission 3");
  ExpectFailure(Covey({"mission", "submit", "explore", "--boundary=1,2,3"}), 2, "--boundary");
  ExpectFailure(Covey({"mission", "submit", "explore", "--boundary=0,0 1,1 2,2"}), 2, "encloses no area");
  ExpectFailure(Covey({"map", "export", "--out", Path("map")}), 1, "no map yet");
}

TEST_F(Fleet, TheServerShowsItsMetricsItsHealthAndItsMap) {
  StartFleet("1");
  ASSERT_TRUE(Eventually([&] { return Stored() >= 1; }));
  const auto page = [&](const char* path) {
    const httplib::Result result = httplib::Client(metrics_.host, metrics_.port).Get(path);
    return result && result->status == 200 ? result->body : "failed";
  };
  EXPECT_THAT(page("/metrics"), HasSubstr("covey_robot_connected{robot=\"robot1\"} 1\n"));
  EXPECT_THAT(page("/metrics"), HasSubstr("covey_maps 1\n"));
  EXPECT_EQ(page("/healthz"), "ok\n");
  EXPECT_THAT(page("/map.png"), testing::StartsWith("\x89PNG"));
}

TEST_F(Fleet, APortOrADatabaseInUseIsOneLine) {
  StartServer();
  const std::string other = "--db=" + Path("other.db");
  const std::string in_use = ": the port is already in use";
  ExpectFailure(Run({"covey-server", other, "--listen", server_.address}), 1, server_.address + in_use);
  ExpectFailure(Run({"covey-server", other, "--listen", kAnyPort, "--metrics", metrics_.ToString()}), 1, in_use);
  ExpectFailure(Run(AgentCommand("state", server_.address)), 1, server_.address + in_use);
  ExpectFailure(Run({"covey-server", "--db", Path("site.db"), "--listen", kAnyPort}), 1, "site.db: in use");
  EXPECT_FALSE(std::filesystem::exists(Path("other.db")));
}

TEST_F(Fleet, AnUnreachableServerIsOneLine) {
  StartServer();
  EXPECT_EQ(server_.process->Stop(), 0);
  const std::string cause = "cannot reach covey-server at " + server_.address;
  ExpectFailure(Covey({"robot", "list"}), 1, cause);
  ExpectFailure(Covey({"mission", "submit", "explore", "--wait"}), 1, cause);

  agent_ = StartDaemon(AgentCommand("state", kAnyPort), "agent");
  ASSERT_TRUE(Says("agent", cause));
  StartServer(server_.address);
  ASSERT_TRUE(Says("agent", "linked to covey-server"));
  EXPECT_EQ(std::ranges::count(Log("agent"), '\n'), 2);
}

TEST_F(Fleet, AnAgentSaysWhenItsStartGivesWayToItsLastPose) {
  StartFleet("5");
  ASSERT_TRUE(Eventually([&] { return Query("site.db", "SELECT count(*) FROM keyframes") > 0; }));
  agent_.process->Signal(SIGTERM);
  ASSERT_EQ(agent_.process->Wait(kTestPatience), 0);
  EXPECT_EQ(Log("agent").find("--start is ignored"), std::string::npos);
  Words moved = AgentCommand("state", kAnyPort);
  std::ranges::replace(moved, std::string("--start=1,1,0"), "--start=9,2,1");
  agent_ = StartDaemon(moved, "moved");
  EXPECT_NE(Log("moved").find("--start is ignored"), std::string::npos);
}

TEST_F(Fleet, AnAgentTakenForTheServerIsOneLine) {
  StartFleet("1");
  ExpectFailure(Run({"covey", "robot", "list", "--server", agent_.address}), 1, "is not covey-server");
}

}  // namespace
}  // namespace covey
