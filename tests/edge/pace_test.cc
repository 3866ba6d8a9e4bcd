#include <gmock/gmock.h>

#include "server/api/fleet_pace.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// No waiting is allowed, so being held back at all is an error.
constexpr EdgeLimits kNoWaiting{.held_back_s = {0, 0.001}};

TEST(FleetPace, LetsALoneRobotOrAWholeFleetRunAtAnySpeed) {
  for (const int robots : {1, 2, 5}) {
    FleetPace pace(kNoWaiting);
    for (int second = 0; second < 10'000; ++second) {
      for (int robot = 0; robot < robots; ++robot) {
        ASSERT_EQ(pace.Await(std::to_string(robot), second, /*has_keyframes=*/true), absl::OkStatus());
      }
    }
  }
}

// The other robot's clock runs at a hundredth of the pace.
absl::Status Race(bool other_has_keyframes, int statuses = 100'000, bool racer_has_keyframes = true) {
  FleetPace pace(kNoWaiting);
  for (int second = 0; second < statuses; ++second) {
    EXPECT_EQ(pace.Await("other", second / 100.0, other_has_keyframes), absl::OkStatus());
    if (absl::Status raced = pace.Await("racer", second, racer_has_keyframes); !raced.ok()) return raced;
  }
  return absl::OkStatus();
}

TEST(FleetPace, RefusesAClockThatRacesAheadOfTheOthers) {
  EXPECT_THAT(ErrorOf(Race(true)), testing::HasSubstr("its clock races ahead"));
}

TEST(FleetPace, LetsAFasterSimulatorRunOnIfItMapsAndSendsNoFlood) {
  EXPECT_EQ(Race(true, 1000), absl::OkStatus());
  EXPECT_NE(Race(true, 1000, /*racer_has_keyframes=*/false), absl::OkStatus());
}

TEST(FleetPace, IsNotSetByARobotThatHasNeverSeenAnything) { EXPECT_EQ(Race(false), absl::OkStatus()); }

}  // namespace
}  // namespace covey
