#include "shared/ros/dropout_filter.h"

#include <gtest/gtest.h>

#include <cmath>

namespace covey {
namespace {

// A round room, with no return from 10° to 30° and from 100° to 200°.
Scan RoomWithOpenings() {
  Scan scan{.angle_increment = Radians(1), .range_max_m = 12, .ranges_m = std::vector<float>(360, 3)};
  std::fill(&scan.ranges_m[10], &scan.ranges_m[30], HUGE_VALF);
  std::fill(&scan.ranges_m[100], &scan.ranges_m[200], HUGE_VALF);
  return scan;
}

TEST(DropoutFilter, BelievesALidarWhoseSurfacesAreWhole) {
  Scan scan = RoomWithOpenings();
  DropoutFilter().Apply(scan);
  EXPECT_TRUE(scan.IsClear(20));
  EXPECT_TRUE(scan.IsClear(150));
}

TEST(DropoutFilter, BelievesOnlyWideOpenSpaceOfALidarThatHasShownPinholes) {
  DropoutFilter filter;
  Scan pierced = RoomWithOpenings();
  pierced.ranges_m[250] = pierced.ranges_m[300] = HUGE_VALF;
  filter.Apply(pierced);
  EXPECT_FALSE(pierced.IsClear(250));
  Scan whole = RoomWithOpenings();
  filter.Apply(whole);
  EXPECT_FALSE(whole.IsClear(20));
  EXPECT_TRUE(whole.IsClear(150));
  EXPECT_TRUE(whole.IsReturn(50));
}

}  // namespace
}  // namespace covey
