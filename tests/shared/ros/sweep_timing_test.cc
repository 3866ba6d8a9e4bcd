#include "shared/ros/sweep_timing.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

// A robot swings to and fro at `swing_rps` in the middle of a room of 6 m by 4 m.
SweepTiming TimingLearnt(const SweepTiming& truth, double swing_rps) {
  constexpr double kSweepS = 0.12;
  constexpr int kBeams = 361;
  const auto yaw_at = [&](double time_s) { return swing_rps * std::sin(2 * time_s) / 2; };
  OdometryTrack odometry;
  for (int step = 0; step < 1200; ++step) odometry.Add({step * 0.02, Pose2(0, 0, yaw_at(step * 0.02))});
  SweepTimer timer;
  for (int sweep = 10; sweep < 150; ++sweep) {
    const double stamp_s = sweep * 0.125;
    Scan scan{.angle_increment = Radians(1), .time_increment_s = kSweepS / (kBeams - 1), .range_max_m = 10};
    for (int beam = 0; beam < kBeams; ++beam) {
      const double taken_s =
          stamp_s + truth.shift_s + (truth.reversed ? kBeams - 1 - beam : beam) * scan.time_increment_s;
      const Point2 way = UnitVector(yaw_at(taken_s) + Radians(beam)).cwiseAbs();
      scan.ranges_m.push_back(static_cast<float>(1 / std::max(way.x() / 3, way.y() / 2)));
    }
    timer.Learn(scan, stamp_s, odometry);
  }
  return timer.timing();
}

TEST(SweepTimer, FindsLateStampsAndBeamsThatAreReversed) {
  for (const SweepTiming truth : {SweepTiming{-0.16, true}, SweepTiming{-0.1, false}, SweepTiming{0.06, false}}) {
    const SweepTiming learnt = TimingLearnt(truth, 1);
    EXPECT_NEAR(learnt.shift_s, truth.shift_s, 0.011);
    EXPECT_EQ(learnt.reversed, truth.reversed);
  }
}

TEST(SweepTimer, KeepsTheMessagesTimingIfThatIsRightOrTheRobotHasNotTurned) {
  EXPECT_EQ(TimingLearnt({}, 1), SweepTiming{});
  EXPECT_EQ(TimingLearnt({-0.16, true}, 0), SweepTiming{});
}

}  // namespace
}  // namespace covey
