// The `covey` program, as a user meets it.
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <algorithm>

#include "cli/output/json.h"
#include "shared/config/installation.h"
#include "shared/formats/files.h"
#include "shared/formats/tum.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

constexpr std::string_view kTwoRooms = "bounds: [0, 0, 10, 5]\nboxes: [{x: 5, y: 1.8, length: 0.2, width: 3.6}]\n";

class Cli : public testing::Test {
 protected:
  struct Result {
    int status = 0;
    std::string out;
    std::string errors;
  };

  void SetUp() override { folder_.Write("rooms.yaml", kTwoRooms); }

  // Runs a line of shell in the scratch folder, in which `covey` is the one just built.
  Result Shell(const std::string& line) const {
    setenv("COVEY_BIN", Must(FindProgram("covey")).parent_path().c_str(), 1);
    setenv("SCRATCH", folder_.path().c_str(), 1);
    const int status =
        std::system(("cd \"$SCRATCH\"; PATH=\"$COVEY_BIN:$PATH\"; (" + line + ") >.out 2>.errors").c_str());
    return {WEXITSTATUS(status), folder_.Read(".out"), folder_.Read(".errors")};
  }

  Result Simulate(const std::string& flags) const {
    return Shell("covey simulate --in-process --world rooms.yaml " + flags);
  }
  Json Summary() const { return Json::parse(folder_.Read("run/summary.json")); }

  ScratchFolder folder_;
};

TEST_F(Cli, AnswersEachMistakeWithOneLineAndStatusTwoAndWritesNothing) {
  folder_.Write("broken.yaml", "bounds: [0, 0, 5\n");
  folder_.Write("empty.tum", "");
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"", "name a command"},
      {"map", "name a command"},
      {"simulat", "did you mean simulate?"},
      {"simulate", "--out is required"},
      {"simulate --out --in-process", "--out needs DIR"},
      {"simulate --out run --sed 1", "did you mean --seed?"},
      {"simulate --out run extra", "unexpected argument \"extra\""},
      {"simulate --out run --seed 1 --seed 2", "--seed is given more than once"},
      {"simulate --out run --robots 0", "--robots is 0"},
      {"simulate --out run --robots 2 --start=1,1,0", "excludes"},
      {"simulate --out run --start=1,2", "write X,Y,YAW"},
      {"simulate --out run --world rooms.yaml --start=5,1,0", "robot1's start, 5,1,0, touches a box"},
      {"simulate --out run --start -9,1,0", "outside the world"},
      {"simulate --out run --strategy best", "the choices are"},
      {"simulate --out run --max-time -1", "--max-time is -1"},
      {"simulate --out run --world gone.yaml", "gone.yaml: cannot be read"},
      {"simulate --out run --world broken.yaml", "not valid YAML"},
      {"simulate --out run --robots 3 --robot jackal --robot pioneer", "--robot is given 2 times for 3 robots"},
      {"simulate --out run --robot roomba", "the built-in robots are"},
      {"simulate --out run --set sim.lidar.dropout_rate=2", "it must be from 0 to 1"},
      {"simulate --out rooms.yaml", "cannot be made a folder"},
      {"config --config gone.yaml", "gone.yaml: cannot be read"},
      {"evaluate empty.tum", "--relations FILE or --truth FILE.tum"},
      {"evaluate empty.tum --truth empty.tum", "empty.tum: holds no pose"},
      {"map info rooms.yaml", "has no image"},
      {"map info 'two\nlines.yaml'", "two\\x0Alines.yaml"}};
  for (const auto& [arguments, cause] : mistakes) {
    const Result result = Shell("covey " + arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_THAT(result.errors, testing::AllOf(StartsWith("covey: "), HasSubstr(cause))) << arguments;
    EXPECT_EQ(std::ranges::count(result.errors, '\n'), 1) << arguments;
    EXPECT_EQ(result.out, "") << arguments;
  }
  EXPECT_FALSE(exists(folder_ / "run"));
}

TEST_F(Cli, HelpEndsWithAnExample) {
  for (const std::string command : {"", "simulate", "evaluate", "config", "map info", "graph optimize"}) {
    const Result result = Shell("covey " + command + " --help");
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.out, HasSubstr("Example:\n  covey " + command));
  }
}

TEST_F(Cli, ConfigPrintsAFileThatItReadsBack) {
  ASSERT_EQ(Shell("covey config --set sim.lidar.dropout_rate=0.25 > c.yaml").status, 0);
  EXPECT_EQ(Shell("covey config --config c.yaml").out, folder_.Read("c.yaml"));
  EXPECT_EQ(Json::parse(Shell("covey config --config c.yaml --json").out)["sim"]["lidar"]["dropout_rate"], 0.25);
}

TEST_F(Cli, TheConfigurationPageIsCurrent) {
  EXPECT_EQ(Shell("covey config --markdown").out, Must(ReadFile("docs/configuration.md", 1 << 20)))
      << "Run: build/bin/covey config --markdown > docs/configuration.md";
}

TEST_F(Cli, MapInfoCountsCells) {
  folder_.Write("m.pgm", "P2 3 2 255\n0 205 205\n254 254 254\n");
  folder_.Write("m.yaml",
                "image: m.pgm\nresolution: 0.5\norigin: [1, 2, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.196");
  EXPECT_EQ(
      Json::parse(Shell("covey map info m.yaml --json").out),
      Json::parse(
          R"({"width": 3, "height": 2, "resolution": 0.5, "origin": [1, 2, 0], "free": 3, "occupied": 1, "unknown": 2})"));
}

TEST_F(Cli, EvaluateScoresRelationsAcrossFilesBetweenPoses) {
  folder_.Write("a.tum", "0 0 0 0 0 0 0 1\n");
  folder_.Write("b.tum", "100 10 0 0 0 0 0 1\n");
  // The first is 0.3 m out. The second has a true quarter turn, which swings the 8 m by 8 m each way.
  folder_.Write("relations", "10 20 1 0.3 0 0 0 0\n10 90 8 0 0 0 0 1.57079632679\n");
  const Json scores = Json::parse(Shell("covey evaluate b.tum a.tum --relations relations --json").out);
  EXPECT_NEAR(scores["mean_m"], (0.3 + 8 * std::sqrt(2)) / 2, 1e-4);
  EXPECT_NEAR(scores["revisit_mean_m"], 8 * std::sqrt(2), 1e-4);
  EXPECT_EQ(scores["mean_deg"], 45);
}

TEST_F(Cli, EvaluateComparesWithTheTruthOnlyOnItsOwnClock) {
  folder_.Write("truth.tum", "0 0 0 0 0 0 0 1\n10 10 0 0 0 0 0 1\n");
  folder_.Write("a.tum", "2 2 1 0 0 0 0 1\n4 4 -7 0 0 0 0 1\n");
  folder_.Write("late.tum", "500 0 0 0 0 0 0 1\n");
  EXPECT_EQ(Json::parse(Shell("covey evaluate a.tum --truth truth.tum --json").out)["rmse_m"], 5);
  EXPECT_THAT(Shell("covey evaluate late.tum --truth truth.tum").errors, HasSubstr("both must be of one run"));
}

TEST_F(Cli, GraphOptimizeKeepsTheFixedVertexAndCommentsOutAFalseLoop) {
  const std::string sure = " 0 0 100 0 0 100 0 100\n";
  folder_.Write("in.g2o", "VERTEX_SE2 20 5 5 0\nFIX 20\nEDGE_SE2 10 20 1" + sure + "EDGE_SE2 30 20 -1" + sure +
                              "EDGE_SE2 10 30 11" + sure);
  // The three edges share the 9 m by which they disagree.
  EXPECT_NEAR(Json::parse(Shell("covey graph optimize in.g2o --out out.g2o --json").out)["chi_squared"], 3 * 900, 1e-3);
  EXPECT_EQ(Json::parse(Shell("covey graph optimize in.g2o --out out.g2o --robust --json").out)["rejected_lines"],
            Json::array({5}));
  EXPECT_THAT(folder_.Read("out.g2o"), StartsWith("VERTEX_SE2 10 4 5 0\nVERTEX_SE2 20 5 5 0\nVERTEX_SE2 30 6 5 0\n"));
  EXPECT_THAT(folder_.Read("out.g2o"), HasSubstr("\n# EDGE_SE2 10 30 11"));
}

TEST_F(Cli, SimulateExploresTwoRoomsAndWritesEveryFile) {
  const Result result = Simulate("--start=1,1,0 --start=2,1,1 --max-time 300 --out run");
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_EQ(Summary()["state"], "complete");
  EXPECT_EQ(Summary()["maps"], 1);
  EXPECT_EQ(Summary()["collisions"], 0);
  EXPECT_GT(Summary()["uplink_bytes"], 0);
  EXPECT_NEAR(Summary()["explored_m2"], 50 - 0.72, 2.5);
  EXPECT_TRUE(exists(folder_ / "run/map.png"));
  EXPECT_THAT(folder_.Read("run/covey.db"), StartsWith("SQLite"));
  EXPECT_LT(Json::parse(
                Shell("covey evaluate run/trajectories/robot2.tum --truth run/truth/robot2.tum --json").out)["rmse_m"],
            0.1);
}

TEST_F(Cli, OneSeedGivesTheSameBytesAndAnotherDoesNot) {
  for (const char* flags : {"--seed 7 --out a", "--seed 7 --out b", "--seed 8 --out c"}) {
    ASSERT_EQ(Simulate("--robots 3 --max-time 300 " + std::string(flags)).status, 0);
  }
  EXPECT_EQ(Shell("diff -r a b --exclude covey.db").out, "");
  EXPECT_NE(folder_.Read("a/trajectories/robot3.tum"), folder_.Read("c/trajectories/robot3.tum"));
}

TEST_F(Cli, SimulateWritesTheMapSoFarWhenTimeRunsOut) {
  EXPECT_EQ(Simulate("--start=1,1,0 --max-time 2 --out run").status, 1);
  EXPECT_EQ(Summary()["state"], "timeout");
  EXPECT_NEAR(Summary()["sim_time_s"], 2, 0.25);
  EXPECT_GT(Json::parse(Shell("covey map info run/map.yaml --json").out)["free"], 15 / (0.05 * 0.05));
}

TEST_F(Cli, SimulateKeepsTheMapSoFarWhenItIsStopped) {
  folder_.Write("hall.yaml", "bounds: [0, 0, 200, 200]\n");
  const Result result = Shell(
      "covey simulate --in-process --world hall.yaml --start=2,2,0 --out run 2>progress & "
      "until [ -s progress ]; do sleep 0.1; done; kill $!; wait $!");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(Summary()["reason"], "interrupted");
  EXPECT_GT(Summary()["explored_m2"], 10);
  EXPECT_FALSE(Must(ReadTum(folder_ / "run/trajectories/robot1.tum")).empty());
}

TEST_F(Cli, SimulateReplacesItsOwnDatabaseButNoOtherAndNeverItsWorld) {
  Simulate("--robots 2 --max-time 1 --out run");
  EXPECT_EQ(Simulate("--robots 1 --max-time 1 --out run").status, 1);
  EXPECT_EQ(Summary()["robots"].size(), 1);
  EXPECT_FALSE(exists(folder_ / "run/truth/robot2.tum"));
  EXPECT_THAT(Shell("covey simulate --world run/map.yaml --out run").errors, HasSubstr("would replace this world"));

  folder_.Write("site/covey.db", "a year of missions");
  EXPECT_EQ(Simulate("--out site").status, 2);
  EXPECT_EQ(folder_.Read("site/covey.db"), "a year of missions");
}

}  // namespace
}  // namespace covey
