#include "agent/mapping/odometry_model.h"

#include <gtest/gtest.h>

namespace covey {
namespace {

TEST(OdometryModel, MakesUpWhatItMisjudgedOnABareRoadBeforeItKnewItsScale) {
  const Pose2 reported(0.51, 0, 0);  // For each half metre.
  OdometryModel odometry;
  double reckoned_m = 0;
  const auto drive = [&](int metres, bool sees_a_van) {
    for (int step = 0; step < 2 * metres; ++step) {
      const Pose2 matched = sees_a_van ? Pose2(0.5, 0, 0) : odometry.Correct(reported);
      odometry.Learn(reported, matched, Eigen::Vector3d(sees_a_van ? 1e5 : 0, 1e5, 1e5).asDiagonal());
      reckoned_m += matched.x();
    }
  };
  drive(150, false);
  drive(20, true);
  EXPECT_NEAR(reckoned_m, 173, 0.01);
  drive(150, false);
  EXPECT_NEAR(reckoned_m, 320, 0.35);  // The first 10 m of a bare road are not made up for.
}

}  // namespace
}  // namespace covey
