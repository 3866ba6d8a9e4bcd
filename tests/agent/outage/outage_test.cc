#include "agent/outage/outage.h"

#include <gtest/gtest.h>

namespace covey {
namespace {

TEST(Outage, ShunsTheGoalThatItLeftOnlyUntilTheServerHasHeardOfThat) {
  Outage outage(Footprint::Disc(0.18));
  const Goal goal{.id = 3};
  const auto hear = [&](double status_time_s, double now_s) {
    const Directive directive{.status_time_s = status_time_s,
                              .map_from_local = Pose2(),
                              .goal = goal,
                              .contingency = Contingency{.go_on_s = 60}};
    outage.Update(directive, now_s, {}, {.id = goal.id, .state = GoalState::kReached});
  };
  hear(10, 14.9);
  EXPECT_FALSE(outage.in_charge());
  hear(10, 15);
  EXPECT_TRUE(outage.in_charge());
  hear(14, 16);  // It was held up on the way.
  EXPECT_FALSE(outage.in_charge());
  EXPECT_TRUE(outage.HasLeft(goal));
  hear(17, 17.1);  // From a server that has restarted, and counts its goals afresh.
  EXPECT_FALSE(outage.HasLeft(goal));
}

}  // namespace
}  // namespace covey
