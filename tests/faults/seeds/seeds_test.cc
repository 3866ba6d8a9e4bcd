#include <absl/strings/str_join.h>
#include <gtest/gtest.h>

#include "tests/faults/trial.h"

namespace covey {
namespace {

using Faults = testing::TestWithParam<int>;

TEST_P(Faults, LoseNoKeyframeAndTheMissionCompletes) {
  const FaultTrial trial = RunFaultTrial(GetParam());
  EXPECT_TRUE(trial.verdict.ok()) << trial.verdict << '\n' << absl::StrJoin(trial.story, "\n");
}

INSTANTIATE_TEST_SUITE_P(Seeds, Faults, testing::Range(1, 37));
INSTANTIATE_TEST_SUITE_P(WithALostRobotInTheWay, Faults, testing::Values(660, 807, 840));

}  // namespace
}  // namespace covey
