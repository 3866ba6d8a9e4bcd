#include "server/exploration/panels.h"

#include <gtest/gtest.h>

#include <random>

#include "tests/support/survey.h"

namespace covey {
namespace {

// A wall along y = 1.5, of which the stretch from x = 0 to `width_m` is set back. The ranges have 1 cm of noise.
std::vector<Panel> FramedPanelsOf(double width_m, double back_m, unsigned seed) {
  const double y = 1.5 + back_m;
  Scan scan = CastScan({{{-6, 1.5}, {0, 1.5}, {0, y}, {width_m, y}, {width_m, 1.5}, {6, 1.5}}}, {});
  std::mt19937 random(seed);
  std::normal_distribution<float> noise(0, 0.01F);
  for (float& range_m : scan.ranges_m) range_m += noise(random);
  std::vector<Panel> panels = FindPanels(Unpack(Pack(scan, {})));
  EXPECT_GE(panels.size(), 4);
  std::erase_if(panels, [](const Panel& panel) { return !panel.is_framed; });
  return panels;
}

TEST(Panels, ShowADoorThatIsSetBackOrForward) {
  for (const double back_m : {0.05, 0.3, -0.06}) {
    int found = 0;
    for (unsigned seed = 0; seed < 20; ++seed) {
      for (const Panel& door : FramedPanelsOf(1, back_m, seed)) {
        ++found;
        EXPECT_LT((door.body_from_panel.position() - Point2(0.5, 1.5 + back_m)).norm(), 0.1);
        EXPECT_NEAR(door.body_from_panel.yaw(), -kPi / 2, 0.05);
        EXPECT_NEAR(door.width_m, 1, 0.15);
      }
    }
    EXPECT_GE(found, 15) << back_m;
  }
}

TEST(Panels, ShowNoDoorInAPlainWallANicheOrABay) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    EXPECT_TRUE(FramedPanelsOf(1, 0, seed).empty());
    EXPECT_TRUE(FramedPanelsOf(0.4, 0.1, seed).empty());
    EXPECT_TRUE(FramedPanelsOf(3, 0.1, seed).empty());
  }
}

}  // namespace
}  // namespace covey
