#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <iterator>

#include "shared/formats/tum.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class SimulateProcesses : public SystemTest {
 protected:
  // A run on a floor so large that it will not end by itself, once its map has something in it.
  std::unique_ptr<ChildProcess> StartLongRun() {
    const std::string hall = folder_.Write("hall.yaml", "bounds: [0, 0, 200, 200]\n");
    auto covey =
        Start({"covey", "simulate", "--world", hall, "--start=2,2,0", "--start=2,4,0", "--out", Path("out")}, "covey");
    EXPECT_TRUE(Eventually([&] { return Query("out/covey.db", "SELECT count(*) FROM keyframes") >= 20; }));
    std::ifstream list("/proc/" + std::to_string(covey->id()) + "/task/" + std::to_string(covey->id()) + "/children");
    children_ = {std::istream_iterator<pid_t>(list), {}};
    EXPECT_EQ(children_.size(), 4);  // The server, two agents and the simulator, in that order.
    return covey;
  }

  // One that has ended, and that no parent has waited for, has an empty command line.
  bool AnyChildRuns() const {
    return std::ranges::any_of(
        children_, [](pid_t id) { return std::ifstream("/proc/" + std::to_string(id) + "/cmdline").peek() != EOF; });
  }

  json Summary() const { return json::parse(folder_.Read("out/summary.json")); }

  void ExpectTheMapSoFar(const std::string& reason) {
    EXPECT_FALSE(AnyChildRuns());
    EXPECT_EQ(Summary()["state"], "failed");
    EXPECT_THAT(Summary()["reason"].get<std::string>(), HasSubstr(reason));
    EXPECT_GT(json::parse(Run({"covey", "map", "info", Path("out/map.yaml"), "--json"}).output)["free"], 4000);
    EXPECT_FALSE(Must(ReadTum(Path("out/trajectories/robot2.tum"))).empty());
    EXPECT_FALSE(Must(ReadTum(Path("out/truth/robot2.tum"))).empty());
  }

  std::vector<pid_t> children_;
};

TEST_F(SimulateProcesses, TwoRobotsMapEveryRoom) {
  const Finished run = Run({"covey", "simulate", "--world", world_, "--start=1,1,0", "--start=1,3,0", "--max-time=600",
                            "--out", Path("out")});
  ASSERT_EQ(run.status, 0) << run.errors;
  const json summary = Summary();
  EXPECT_EQ(summary["state"], "complete");
  EXPECT_EQ(summary["maps"], 1);
  EXPECT_EQ(summary["collisions"], 0);
  EXPECT_GT(summary["uplink_bytes"], 0);
  EXPECT_NEAR(summary["explored_m2"].get<double>(), kFloorM2, 0.1 * kFloorM2);
  for (const std::string robot : {"robot1.tum", "robot2.tum"}) {
    const std::vector<StampedPose> truth = Must(ReadTum(Path("out/truth/" + robot)));
    const StampedPose last = Must(ReadTum(Path("out/trajectories/" + robot))).back();
    EXPECT_LT(Distance(last.pose, truth.at(std::lround(last.stamp_s * 10)).pose), 0.15) << robot;
  }

  Words left;
  for (const auto& entry : std::filesystem::directory_iterator(Path("out"))) left.push_back(entry.path().filename());
  EXPECT_THAT(left, testing::Not(testing::Contains(testing::StartsWith(".fleet"))));
}

TEST_F(SimulateProcesses, GivesEachRobotItsOwnProfile) {
  const std::string hall = folder_.Write("hall.yaml", "bounds: [0, 0, 9, 8]\n");
  for (const std::string way : {"--seed=1", "--in-process"}) {
    const Finished run = Run({"covey", "simulate", "--world", hall, "--robot=turtlebot", "--start=2,2,0", "--goal=7,2",
                              "--robot=jackal", "--start=2,6,0", "--goal=7,6", way, "--out", Path("out")});
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(Summary()["robots"][0]["profile"], "turtlebot");
    EXPECT_EQ(Summary()["robots"][1]["profile"], "jackal");
    const auto top_speed_mps = [&](const std::string& robot) {
      const std::vector<StampedPose> truth = Must(ReadTum(Path("out/truth/" + robot + ".tum")));
      double step_m = 0;
      for (size_t i = 1; i < truth.size(); ++i) step_m = std::max(step_m, Distance(truth[i - 1].pose, truth[i].pose));
      return step_m * 10;
    };
    EXPECT_LT(top_speed_mps("robot1"), 0.55);
    EXPECT_GT(top_speed_mps("robot2"), 1);
  }
}

TEST_F(SimulateProcesses, WritesTheMapWhenTimeRunsOut) {
  const Finished run =
      Run({"covey", "simulate", "--world", world_, "--start=1,1,0", "--max-time=3", "--out", Path("out")});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(Summary()["state"], "timeout");
  EXPECT_GT(Summary()["explored_m2"], 5);
}

TEST_F(SimulateProcesses, CtrlCLeavesNoProcessAndKeepsTheMap) {
  const auto covey = StartLongRun();
  covey->Signal(SIGINT);
  EXPECT_EQ(covey->Wait(kTestPatience), 1);
  ExpectTheMapSoFar("interrupted");
}

TEST_F(SimulateProcesses, KeepsTheMapAndNamesTheCauseWhenTheServerDies) {
  const auto covey = StartLongRun();
  kill(children_.at(0), SIGKILL);
  EXPECT_EQ(covey->Wait(kTestPatience), 1);
  ExpectTheMapSoFar("the server process was ended by signal 9");
}

TEST_F(SimulateProcesses, KeepsTheMapAndNamesTheCauseWhenAnAgentDies) {
  const auto covey = StartLongRun();
  kill(children_.at(1), SIGKILL);
  EXPECT_EQ(covey->Wait(kTestPatience), 1);
  ExpectTheMapSoFar("the robot1 process was ended by signal 9");
}

TEST_F(SimulateProcesses, LeavesNoProcessEvenWhenKilled) {
  StartLongRun()->Signal(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return !AnyChildRuns(); }));
}

}  // namespace
}  // namespace covey
