#include "agent/drivers/driver_clock.h"

#include <gtest/gtest.h>

#include <utility>

namespace covey {
namespace {

TEST(DriverClock, RunsOnWhenADriverComesBackWithItsClockAtZero) {
  DriverClock clock;
  for (const auto& [driver_s, agent_s] : {std::pair(600, 600), {0, 601}, {20, 621}}) {
    clock.BeginStream();
    EXPECT_EQ(clock.Read(driver_s), agent_s);
  }
}

}  // namespace
}  // namespace covey
