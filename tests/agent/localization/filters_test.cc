#include <gmock/gmock.h>

#include "agent/localization/gnss_start.h"
#include "agent/localization/keyframe_gate.h"
#include "agent/localization/particle_filter.h"
#include "agent/localization/pose_filter.h"
#include "shared/geometry/geo_origin.h"
#include "tests/support/ascii_grid.h"

namespace covey {
namespace {

// Its floor runs from (1, 1) to (7, 4), with a wall at x = 5 over the upper 2 m.
ReferenceMap RoomWithAWall() {
  return ReferenceMap(std::make_shared<const FloorPlan>(
      FloorPlan{GridFromAscii({"########", "#....#.#", "#....#.#", "#......#", "########"}, 1, 20)}));
}

// What a robot at (3, 2), facing along x, sees of the walls behind it and to its sides.
SurfacePoints WallsRoundTheRobot() {
  SurfacePoints points;
  for (int i = 0; i < 15; ++i) {
    const float along = 0.1F * static_cast<float>(i) - 0.7F;
    points.push_back({{-2, along}, {1, 0}});
    points.push_back({{along, -1}, {0, 1}});
    points.push_back({{along, 2}, {0, -1}});
  }
  return points;
}

TEST(ReferenceMap, TellsLinesThatEndOnAWallFromThoseThatStopShortOrPassThrough) {
  const std::vector<SightLine> lines{
      {{3, 3}, {5, 3}, true}, {{3, 3}, {4, 3}, true}, {{3, 3}, {7, 3}, true}, {{3, 1.5}, {6, 1.5}, false}};
  const Tally tally = RoomWithAWall().Weigh(lines, Pose2());
  EXPECT_EQ(tally.on, 1);
  EXPECT_EQ(tally.short_of, 1);
  EXPECT_EQ(tally.through, 1);
}

TEST(ParticleFilter, GathersAtTheTruePoseAndThenNeedsFewerParticles) {
  const ReferenceMap map = RoomWithAWall();
  ParticleFilter filter({}, DriveType::kDifferential);
  filter.Seed({3.2, 1.8, 0.05}, 0.25, 0.1);
  filter.Move({});
  EXPECT_EQ(filter.size(), 2000);
  for (int step = 0; step < 6; ++step) {
    filter.Weigh(WallsRoundTheRobot(), map);
    filter.Move({});
  }
  EXPECT_LT(Distance(filter.Mean(), Pose2(3, 2, 0)), 0.06);
  EXPECT_LT(filter.size(), 500);
}

TEST(ParticleFilter, SkipsTheBeamsThatEndOnAPerson) {
  SurfacePoints points = WallsRoundTheRobot();
  for (int i = 0; i < 10; ++i) points.push_back({{0.5F, 0.02F * static_cast<float>(i)}, {-1, 0}});
  ParticleFilter filter({}, DriveType::kDifferential);
  filter.Seed({3, 2, 0}, 0.05, 0.01);
  EXPECT_EQ(filter.Weigh(points, RoomWithAWall()), 10);
}

TEST(ParticleFilter, OnlyAnOmnidirectionalDriveSlipsSidewaysAsItTurns) {
  const auto mean_sideways_m = [](DriveType drive) {
    ParticleFilter filter({.least_particles = 1, .most_particles = 1}, drive);
    double sum_m = 0;
    for (int trial = 0; trial < 200; ++trial) {
      filter.Seed({}, 0, 0);
      filter.Move({0, 0, 1});
      sum_m += std::abs(filter.Mean().y());
    }
    return sum_m / 200;
  };
  EXPECT_NEAR(mean_sideways_m(DriveType::kOmnidirectional), 0.04, 0.01);  // The mean size of a 5 cm Gaussian.
  EXPECT_LT(mean_sideways_m(DriveType::kDifferential), 0.005);
}

// It drives along x at 1 m/s. Its wheels say 2% more, and its gyro says that it turns.
TEST(PoseFilter, LearnsItsBiasesRejectsAJumpAndCoastsThroughAnOutage) {
  PoseFilter filter;
  filter.Reset({}, 0.1, 0.05);
  for (int step = 1; step <= 1200; ++step) {
    filter.Predict({0.102, 0, 0}, 0.005, 0.1);
    if (step > 1000) continue;
    EXPECT_FALSE(filter.AddFix({0.1 * step, 5}, 0.15, Point2::Zero()));
    EXPECT_TRUE(filter.AddFix({0.1 * step, 0}, 0.15, Point2::Zero()));
  }
  // Unlearnt, the biases would come to 0.4 m and 1 m.
  EXPECT_LT(Distance(filter.map_from_body(), Pose2(120, 0, 0)), 0.05);
}

TEST(PoseFilter, AMatchInABareCorridorMovesItOnlyAcross) {
  PoseFilter filter;
  filter.Reset({0, 0, kPi / 2}, 0.2, 0.01);
  EXPECT_TRUE(filter.AddPose({0.1, 0.3, kPi / 2}, Eigen::Vector3d(0, 1e4, 1e4).asDiagonal()));
  EXPECT_NEAR(filter.map_from_body().x(), 0.1, 0.005);
  EXPECT_NEAR(filter.map_from_body().y(), 0, 0.005);
}

TEST(GnssStart, WithNoCompassTakesTheHeadingFromAFewMetresOfDriving) {
  const Pose2 map_from_local(10, 20, 2);
  GnssStart start;
  std::optional<Pose2> found;
  for (int fix = 0; fix < 20; ++fix) EXPECT_FALSE(start.Add({Point2::Zero(), map_from_local.position(), 0.15}));
  for (int fix = 0; fix < 20 && !found; ++fix)
    found = start.Add({{0.2 * fix, 0}, map_from_local * Point2(0.2 * fix, 0), 0.15});
  EXPECT_TRUE(found.value_or(Pose2()).AsVector().isApprox(map_from_local.AsVector(), 1e-9));
}

// At the equator a degree is 110,574 m of latitude and 111,319 m of longitude.
TEST(GeoOrigin, TurnsDegreesIntoMetresInTheMapsOwnAxes) {
  const GeoOrigin facing_north{{0, 30}, kPi / 2};
  EXPECT_TRUE(facing_north.InMap({0.001, 30.001}).isApprox(Point2(110.574, -111.319), 1e-5));
  EXPECT_NEAR(facing_north.OnEarth({110.574, 0}).latitude_deg, 0.001, 1e-8);
}

TEST(KeyframeGate, LeavesNoGapInTheNumbersAndBeginsASubmapAfterOne) {
  KeyframeGate gate;
  EXPECT_FALSE(gate.Pass(Keyframe{.sequence = 1}, false));
  EXPECT_EQ(gate.Pass(Keyframe{.sequence = 2}, true).value_or(Keyframe()).sequence, 1);
  EXPECT_FALSE(gate.Pass(Keyframe{.sequence = 3}, false));
  const Keyframe next = gate.Pass(Keyframe{.sequence = 4}, true).value_or(Keyframe());
  EXPECT_EQ(next.sequence, 2);
  EXPECT_EQ(next.submap, 1);
  EXPECT_GT(next.step_covariance(0, 0), 1000);
}

}  // namespace
}  // namespace covey
