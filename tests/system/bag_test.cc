#include <gmock/gmock.h>

#include <csignal>
#include <cstdlib>

#include "shared/formats/files.h"
#include "shared/formats/tum.h"
#include "tests/shared/bags/made/bag_bytes.h"
#include "tests/shared/bags/made/room_drive.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Bags : public SystemTest {
 protected:
  Finished Slam(const std::string& bag, const std::string& out = "map") {
    Finished run = Run({"covey", "slam", bag, "--out", Path(out)});
    EXPECT_EQ(run.status, 0) << run.errors;
    return run;
  }

  std::vector<StampedPose> Poses(const std::string& out = "map", const std::string& robot = "robot1") const {
    return Must(ReadTum(Path(out + "/trajectories/" + robot + ".tum")));
  }
};

TEST_F(Bags, TwoNamespacesAreTwoRobotsWithThoseNames) {
  const std::string bag =
      folder_.Write("two.db3", AsSqlite(Merged(RoomDrive(41, 360, "/ada"), RoomDrive(21, 360, "/bo"))));
  Slam(bag);
  EXPECT_EQ(json::parse(folder_.Read("map/summary.json"))["robots"][1]["name"], "bo");
  const std::vector<StampedPose> poses = Poses("map", "ada");
  ASSERT_EQ(poses.size(), 41);
  EXPECT_NEAR(Distance(poses.front().pose, poses.back().pose), 2, 0.05);
  ASSERT_EQ(Run({"covey", "slam", bag, "--namespace=bo", "--out", Path("one")}).status, 0);
  EXPECT_EQ(Poses("one", "bo").size(), 21);
}

TEST_F(Bags, OneWithNoScansIsRefusedWithItsTopicsAsText) {
  const BagMessages messages = {Logged("/odom\x1B[2J\n", 1, OdometryMessage(1, {}))};
  const Finished run = Run({"covey", "slam", folder_.Write("a.mcap", AsMcap(messages)), "--out", Path("map")});
  ExpectFailure(run, 2, "its topics are /odom");
  EXPECT_THAT(run.errors, testing::Not(HasSubstr("\x1B")));
  EXPECT_FALSE(std::filesystem::exists(Path("map")));
}

// NOLINTBEGIN(concurrency-mt-unsafe): nothing sets the environment.
class PublicBags : public Bags {
 protected:
  void SetUp() override {
    const char* const data = std::getenv("COVEY_DATA_DIR");
    if (data == nullptr || !std::filesystem::is_directory(data)) GTEST_SKIP() << "COVEY_DATA_DIR names no folder";
    bags_ = std::string(data) + "/bags/";
  }

  std::string bags_;
};

TEST_F(PublicBags, EachIsMappedWithAPoseForEveryScanThatHasOdometry) {
  // All that each bag's own metadata or index counts.
  const std::map<std::string, size_t> scans = {{"ros2_db3_pioneer", 906},
                                               {"ros2_db3_turtlebot4", 357},
                                               {"ros2_mcap_jazzy_sim", 91},
                                               {"ros2_mcap_zstd_sim", 132}};
  for (const auto& [bag, count] : scans) {
    const Finished run = Slam(bags_ + bag, bag);
    EXPECT_EQ(Poses(bag).size(), count) << bag << ": " << run.errors;
  }
}

// A map whose walls are doubled or erased does not pass.
TEST_F(PublicBags, TheRealRobotsFindThemselvesInTheirOwnMapsWithNoHint) {
  for (const std::string& bag : {bags_ + "ros2_db3_pioneer", bags_ + "ros2_db3_turtlebot4"}) {
    Slam(bag);
    const Finished run = Run({"covey", "localize", bag, "--map", Path("map/map.yaml"), "--out", Path("found")});
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_LT(Distance(Poses("found").back().pose, Poses().back().pose), 0.1) << bag;
  }
}

TEST_F(PublicBags, HalfOfOneIsMappedWithAWarning) {
  const std::string whole = Must(ReadFile(bags_ + "ros2_db3_turtlebot4/macfirst_floor_take_2_0.db3", 1 << 24));
  EXPECT_THAT(Slam(folder_.Write("half.db3", whole.substr(0, whole.size() / 2))).errors, HasSubstr("is cut off"));
  EXPECT_NEAR(Poses().size(), 357 / 2.0, 10);
}

class RecordedDrive : public Bags {
 protected:
  Words AgentCommand() const {
    return {"covey-agent",          "--robot=turtlebot", "--follow-wall=right",
            "--listen=127.0.0.1:0", "--record",          Path("run.mcap")};
  }

  // Until the file holds several seconds.
  void Record() {
    agent_ = StartDaemon(AgentCommand(), "agent");
    simulator_ = Start({"covey-sim", "--world", world_, "--robot=turtlebot", "--agent", agent_.address + "@1,1,0",
                        "--speed=20", "--out", Path("sim")},
                       "simulator");
    ASSERT_TRUE(Eventually([&] { return std::filesystem::file_size(Path("run.mcap")) > 500'000; }));
  }

  // Returns how many poses there are.
  size_t ExpectTheTruePath() {
    const std::vector<StampedPose> truth = Must(ReadTum(Path("sim/truth/robot1.tum")));
    const std::vector<StampedPose> poses = Poses();
    const auto true_at = [&](const StampedPose& one) {
      return std::ranges::min(truth, {}, [&](const auto& other) { return std::abs(other.stamp_s - one.stamp_s); }).pose;
    };
    const Pose2 moved = true_at(poses.front()).Inverse() * true_at(poses.back());
    EXPECT_GT(moved.position().norm(), 0.5);
    EXPECT_LT(Distance(poses.front().pose.Inverse() * poses.back().pose, moved), 0.1);
    return poses.size();
  }

  // Null if `./run test` has not installed the package.
  json ReadWithNpm() const {
    const char* const package = std::getenv("COVEY_MCAP_PACKAGE");
    if (package == nullptr) return {};
    const auto node = Must(ChildProcess::Start(
        "/usr/bin/env", {"node", "tests/system/read_mcap.mjs", package, Path("run.mcap")}, Path("node.log")));
    const std::string line = node->ReadLine(kTestPatience).value_or("");
    EXPECT_EQ(node->Wait(kTestPatience), 0) << Log("node");
    return json::parse(line);
  }

  Daemon agent_;
  std::unique_ptr<ChildProcess> simulator_;
};
// NOLINTEND(concurrency-mt-unsafe)

TEST_F(RecordedDrive, IsReplayedAndIsReadByMcapsOwnLibrary) {
  Record();
  EXPECT_EQ(simulator_->Stop(), 0);
  EXPECT_EQ(agent_.process->Stop(), 0);
  EXPECT_THAT(Slam(Path("run.mcap")).errors, testing::Not(HasSubstr("warning")));
  const size_t poses = ExpectTheTruePath();

  json found = ReadWithNpm();
  if (found.is_null()) GTEST_SKIP() << "COVEY_MCAP_PACKAGE names no folder; ./run test sets it";
  EXPECT_EQ(found["streamed"]["/scan"], poses);
  EXPECT_EQ(found["streamed"]["/tf_static"], 1);
  EXPECT_EQ(found["indexed"], found["streamed"]);
  EXPECT_EQ(found["stated"], found["streamed"]);
  EXPECT_EQ(found["types"]["/odom"], "nav_msgs/msg/Odometry");
}

TEST_F(RecordedDrive, IsReplayedAfterTheAgentIsKilledAndIsNotWrittenOver) {
  Record();
  agent_.process->Signal(SIGKILL);
  ASSERT_TRUE(agent_.process->Wait(kTestPatience));
  simulator_->Stop();
  const std::string recorded = folder_.Read("run.mcap");
  ExpectFailure(Run(AgentCommand()), 2, "run.mcap: exists");
  EXPECT_TRUE(folder_.Read("run.mcap") == recorded);
  EXPECT_THAT(Slam(Path("run.mcap")).errors, HasSubstr("is cut off"));
  EXPECT_GT(ExpectTheTruePath(), 20);
}

}  // namespace
}  // namespace covey
