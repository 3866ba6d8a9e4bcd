// The load generator, alone and against a real server.
#include <gmock/gmock.h>

#include "tests/load/goal_clock.h"
#include "tests/system/programs.h"

namespace covey {
namespace {

TEST(GoalClock, TimesFromTheStatusThatEndsAGoalToTheDirectiveWithTheNext) {
  GoalClock clock;
  clock.Hear({.goal = Goal{.id = 7}}, 0);
  EXPECT_EQ(clock.Report({.goal_id = 1, .goal_state = GoalState::kDriving}, 1).goal_id, 7);
  EXPECT_EQ(clock.Report({.goal_id = 2, .goal_state = GoalState::kDriving}, 2).goal_state, GoalState::kReached);
  clock.Hear({.goal = Goal{.id = 7}}, 2.25);
  clock.Hear({}, 2.5);
  EXPECT_THAT(clock.WaitsUntil(2.75), testing::ElementsAre(0.75));
  clock.Hear({.goal = Goal{.id = 8}}, 3);
  EXPECT_EQ(clock.Report({.goal_id = 2, .goal_state = GoalState::kDriving}, 4).goal_state, GoalState::kDriving);
  EXPECT_THAT(clock.WaitsUntil(9), testing::ElementsAre(1));
}

using LoadGenerator = SystemTest;

TEST_F(LoadGenerator, ReplaysOneRobotAsAFleetInOneMap) {
  const Finished recorded =
      Run({"covey-load", "record", "--world", world_, "--start=2,2,0", "--seconds=1", "--out", Path("traffic")});
  ASSERT_EQ(recorded.status, 0) << recorded.errors;
  const Daemon server = StartDaemon({"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0"}, "server");
  const Words replay{"covey-load", "replay", Path("traffic"), "--server", server.address, "--robots=20", "--stagger=0"};
  const Finished run = Run(replay);
  ASSERT_EQ(run.status, 0) << run.errors;

  const nlohmann::json result = nlohmann::json::parse(run.output);
  EXPECT_EQ(result["robots"], 20);
  EXPECT_EQ(result["maps"], 1);
  EXPECT_GT(result["floor_m2"].get<double>(), 20 * 15);  // Each sees its own room, of 16 m².
  EXPECT_GT(result["downlink_bytes_per_s"]["median"].get<double>(), 0);
  ExpectFailure(Run(replay), 1, "start one on a new database");
}

TEST_F(LoadGenerator, RefusesAFileThatIsNoRecording) {
  const Daemon server = StartDaemon({"covey-server", "--db", Path("site.db"), "--listen=127.0.0.1:0"}, "server");
  ExpectFailure(Run({"covey-load", "replay", world_, "--server", server.address}), 2, "is not a file from");
}

}  // namespace
}  // namespace covey
