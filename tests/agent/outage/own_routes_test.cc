#include "agent/outage/own_routes.h"

#include <gtest/gtest.h>

#include "shared/search/legs.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

// A robot has driven straight across an empty hall, 10 m by 6 m, from (1, 1) to (9, 1).
class WayBack : public testing::Test {
 protected:
  WayBack() {
    for (int step = 0; step <= 16; ++step) {
      const Pose2 pose(1 + step / 2.0, 1, 0);
      map_.Remember({.submap_from_body = pose, .scans = {Pack(CastScan({Rectangle(0, 0, 10, 6)}, pose), {})}});
    }
    EXPECT_TRUE(map_.DrawMore());
  }

  std::vector<Point2> Plan(const Tether& tether) const {
    return PlanWayBack(map_, {9, 1}, Footprint::Disc(0.18), tether);
  }

  // The least length that goes round (4, 4) and (6, 4).
  static constexpr double kRoundM = 2 + 2 * 4.2426;
  OwnMap map_;
};

TEST_F(WayBack, IsStraightWhereNothingForbidsIt) { EXPECT_NEAR(LengthOf(Plan({.link = {1, 1}})), 8, 0.2); }

TEST_F(WayBack, GoesRoundAZoneThatLiesOnItsTrail) {
  EXPECT_GT(LengthOf(Plan({.link = {1, 1}, .keep_out = {{{4, -1}, {6, -1}, {6, 4}, {4, 4}}}})), kRoundM - 0.2);
}

TEST_F(WayBack, StaysInABoundaryThatIsNotConvex) {
  const Polygon arch{{0, 0}, {4, 0}, {4, 4}, {6, 4}, {6, 0}, {10, 0}, {10, 6}, {0, 6}};
  EXPECT_GT(LengthOf(Plan({.link = {1, 1}, .boundary = arch})), kRoundM - 0.2);
}

}  // namespace
}  // namespace covey
