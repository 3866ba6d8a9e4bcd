// The parts of TEB and VFH.
#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "agent/control/axle_frame.h"
#include "agent/control/clearance.h"
#include "agent/control/local/pace.h"
#include "agent/control/teb/homotopy.h"
#include "agent/control/teb/optimiser.h"
#include "agent/control/teb/terms.h"
#include "agent/control/vfh/survey.h"
#include "shared/config/profile_file.h"

namespace covey {
namespace {

const Footprint kWedge = {.corners = {{0.4, 0}, {-0.2, 0.25}, {-0.05, 0}, {-0.2, -0.25}}};

std::vector<Point2> Scatter(int count, double reach_m, std::mt19937& random) {
  std::uniform_real_distribution<double> any(-reach_m, reach_m);
  std::vector<Point2> points(count);
  for (Point2& point : points) point = {any(random), any(random)};
  return points;
}

std::vector<Point2> Pillar(const Point2& centre, double radius_m) {
  std::vector<Point2> points(60);
  for (int i = 0; i < 60; ++i) points[i] = centre + radius_m * UnitVector(2 * kPi * i / 60);
  return points;
}

TEST(GapField, AgreesWithASearchOfEveryPoint) {
  std::mt19937 random(1);
  const std::vector<Point2> points = Scatter(40, 2, random);
  const Footprint car = AboutAxle(LoadRobotProfile("mainbot").value()).footprint;
  for (const Footprint& footprint : {Footprint::Disc(0.2), Footprint::Rectangle(0.8, 0.5), kWedge, car}) {
    const BodyOutline outline(footprint);
    const GapField field(outline, points, Point2::Zero(), 2);
    const Clearance clearance(footprint, points, Point2::Zero(), 10);
    for (const Point2& place : Scatter(200, 3, random)) {
      const Pose2 pose(place, 7 * place.x());
      EXPECT_NEAR(field.GapAt(pose, 0.3), clearance.GapAt(pose, 0.3), 1e-9);
    }
  }
}

TEST(Paced, SlowsAlongTheSameCurveBeforeAWall) {
  const RobotProfile profile = LoadRobotProfile("jackal").value();
  std::vector<Point2> wall;
  for (int i = -50; i <= 50; ++i) wall.emplace_back(0.41, 0.02 * i);
  const BodyState state{.velocity = {.vx = 1}};
  const LocalProblem problem{.motion = {state, state, 0.1}, .obstacles = wall, .margin_m = 0.02, .headway_s = 0.08};
  const Twist2 paced = Paced({.vx = 2, .wz = 0.2}, problem, profile.drive, BodyOutline(profile.footprint));
  // With 0.18 m to use, (1 + v) / 2 * 0.1 s + v^2 / 20 + 0.08 s * v allows v = 0.77.
  EXPECT_GT(paced.vx, 0.55);
  EXPECT_LT(paced.vx, 0.77);
  EXPECT_NEAR(paced.wz / paced.vx, 0.1, 1e-9);
}

// A robot at rest at the origin, with a path along x.
class Bands : public ::testing::Test {
 protected:
  BandScene SceneFor(const RobotProfile& profile, bool reversing = false) {
    outline_ = BodyOutline(profile.footprint);
    const LocalProblem problem{.path = path_, .obstacles = obstacles_, .margin_m = 0.02, .movers = movers_};
    return {problem, {.horizon_s = 10}, profile.drive, outline_, reversing};
  }

  std::vector<Point2> path_ = {{0, 0}, {3, 0}};
  std::vector<Point2> obstacles_;
  std::vector<NearbyRobot> movers_;
  BodyOutline outline_{Footprint::Disc(1)};
};

Band Nudged(Band band, int knot, int unknown, double by) {
  const Eigen::Vector4d move = by * Eigen::Vector4d::Unit(unknown);
  const Pose2& pose = band[knot].local_from_body;
  band[knot] = {Pose2(pose.position() + move.head<2>(), pose.yaw() + move[2]), band[knot].time_s + move[3]};
  return band;
}

void ExpectTrueSlopes(const Band& band, const BandScene& scene) {
  constexpr double kStep = 1e-7;
  std::vector<Term> terms;
  std::vector<Term> above;
  std::vector<Term> below;
  Linearise(band, scene, terms);
  for (int knot = 1; knot < std::ssize(band); ++knot) {
    for (int unknown = 0; unknown < kKnotUnknowns; ++unknown) {
      Linearise(Nudged(band, knot, unknown, kStep), scene, above);
      Linearise(Nudged(band, knot, unknown, -kStep), scene, below);
      ASSERT_TRUE(above.size() == terms.size() && below.size() == terms.size());
      for (size_t i = 0; i < terms.size(); ++i) {
        const int index = kKnotUnknowns * (knot - terms[i].knot + 2) + unknown;
        const double slope = index >= 0 && index < kTermUnknowns ? terms[i].slope[index] : 0;
        ASSERT_NEAR(slope, (above[i].value - below[i].value) / (2 * kStep), 1e-4 * (1 + std::abs(slope)))
            << "term " << i << ", knot " << knot << ", unknown " << unknown;
      }
    }
  }
}

TEST_F(Bands, EveryDerivativeMatchesANumericOne) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> noise(-0.02, 0.02);
  obstacles_ = Scatter(150, 3, random);
  movers_ = {{.position = {1.5, 1}, .velocity = {0.1, -0.5}, .radius_m = 0.25}};
  std::vector<RobotProfile> profiles = {{.footprint = kWedge}};
  for (const char* name : {"turtlebot", "mpo700", "mainbot"})
    profiles.push_back(AboutAxle(LoadRobotProfile(name).value()));
  for (const RobotProfile& profile : profiles) {
    for (const bool reversing : {false, true}) {
      path_ = {{0, 0}, {reversing ? -2 : 2, 0.3}};
      BandScene scene = SceneFor(profile, reversing);
      scene.look_yaw = 0.5;
      scene.headway_s = 0.08;
      Band band = SeedBand(scene.course, scene);
      for (int i = kKnotUnknowns; i < kKnotUnknowns * std::ssize(band); ++i) {
        band = Nudged(band, i / kKnotUnknowns, i % kKnotUnknowns, noise(random));
      }
      ExpectTrueSlopes(band, scene);
    }
  }
}

TEST_F(Bands, TakeAboutTheLeastTimeThatTheLimitsAllow) {
  const BandScene scene = SceneFor({});
  Band band = SeedBand(scene.course, scene);
  for (Knot& knot : band) knot.time_s *= 3;
  OptimiseBand(scene, 30, band);
  // 3 m at 0.5 m/s, and a quarter of a second lost at each end at 1 m/s^2.
  EXPECT_NEAR(band.back().time_s, 6.5, 0.3);
}

TEST_F(Bands, PlanTheSpeedThatTheGateAllowsInACorridor) {
  for (int i = -20; i < 140; ++i) {
    for (const double y : {-0.225, 0.225}) obstacles_.emplace_back(0.03 * i, y);
  }
  BandScene scene = SceneFor(LoadRobotProfile("jackal").value());
  scene.headway_s = 0.08;
  Band band = SeedBand(scene.course, scene);
  OptimiseBand(scene, 50, band);
  // Of 6 cm to each side, 2 are the margin, and 4 are the headway at 0.5 m/s. The robot could do 2 m/s.
  EXPECT_NEAR(MeanVelocity(band, 2).vx, 0.5, 0.15);
}

TEST_F(Bands, BendAwayFromAPillarOnThePath) {
  obstacles_ = Pillar({1.5, -0.25}, 0.2);
  const BandScene scene = SceneFor({});
  Band band = SeedBand(scene.course, scene);
  EXPECT_LT(FeasibleTime(band, scene.fixed, 0.02, 20), 3);
  OptimiseBand(scene, 30, band);
  EXPECT_EQ(FeasibleTime(band, scene.fixed, 0.12, 20), 20);
}

TEST_F(Bands, KeepOffWhereAWalkerWillBe) {
  movers_ = {{.position = {1.2, 2.6}, .velocity = {0, -1}, .radius_m = 0.25}};  // Meets the seed after 2.6 s.
  const BandScene scene = SceneFor({});
  Band band = SeedBand(scene.course, scene);
  OptimiseBand(scene, 30, band);
  for (const Knot& knot : band) {
    EXPECT_GT((Point2(1.2, 2.6 - knot.time_s) - knot.local_from_body.position()).norm(), 0.25 + 0.18 + 0.1);
  }
}

TEST_F(Bands, AreInfeasibleIfALegStandsBetweenTwoKnots) {
  obstacles_ = {{1, 0}};
  const Band band = {{Pose2(0, 0, 0), 0}, {Pose2(2, 0, 0), 4}};
  EXPECT_NEAR(FeasibleTime(band, SceneFor({}).fixed, 0.02, 10), (1 - 0.18 - 0.02) / 0.5, 0.07);
}

TEST_F(Bands, AreTheSameWayOnlyIfTheyWindAlike) {
  obstacles_ = Pillar({1.5, 0}, 0.2);
  const BandScene scene = SceneFor({});
  const Homotopy homotopy(scene);
  const auto through = [&](const std::vector<Point2>& corners) { return homotopy.Of(corners); };
  const Signature left = through({{1.5, 0.6}});
  EXPECT_TRUE(AreSameWay(left, through({{0.5, -1}, {0.7, 1}, {2.5, 1}, {2.2, -1}})));
  EXPECT_FALSE(AreSameWay(left, through({{1.5, -0.6}})));
  EXPECT_FALSE(AreSameWay(left, through({{1.5, 0.6}, {2.2, 0}, {1.5, -0.6}, {0.8, 0}, {1.5, 0.6}})));
}

TEST_F(Bands, PassingBeforeAWalkerIsAnotherWayThanPassingBehind) {
  movers_ = {{.position = {1.5, 3}, .velocity = {0, -1}, .radius_m = 0.25}};
  const BandScene scene = SceneFor({});
  const auto crossing_at = [&](double time_s) {
    return Homotopy(scene).Of(Band{{Pose2(), 0}, {Pose2(1.5, 0, 0), time_s}, {Pose2(3, 0, 0), 2 * time_s}});
  };
  EXPECT_TRUE(AreSameWay(crossing_at(4), crossing_at(6)));
  EXPECT_FALSE(AreSameWay(crossing_at(2), crossing_at(4)));
}

TEST_F(Bands, FindBothWaysRoundAPillarAndNoThird) {
  obstacles_ = Pillar({1.5, -0.05}, 0.2);
  const BandScene scene = SceneFor({});
  const Homotopy homotopy(scene);
  std::vector<Signature> known;
  for (const double side : {1, -1}) {
    const std::vector<Point2> path = homotopy.FindOtherWay(known);
    ASSERT_FALSE(path.empty());
    known.push_back(homotopy.Of(path));
    EXPECT_TRUE(AreSameWay(known.back(), homotopy.Of(std::vector<Point2>{{1.5, side}})));
  }
  EXPECT_TRUE(homotopy.FindOtherWay(known).empty());
}

PolarHistogram FreeOnlyIn(const std::vector<std::pair<int, int>>& valleys) {
  PolarHistogram histogram;
  for (int sector = -kSectors / 2; sector < kSectors / 2; ++sector) {
    const auto holds_it = [&](const auto& valley) { return valley.first <= sector && sector <= valley.second; };
    if (std::ranges::none_of(valleys, holds_it)) histogram.Raise(sector, 1);
  }
  return histogram;
}

TEST(PolarHistogram, LeadsToTheTargetOrIntoTheNearestValley) {
  EXPECT_EQ(ChooseDirection(FreeOnlyIn({{0, 20}}), 9, 0), 0);
  EXPECT_EQ(ChooseDirection(FreeOnlyIn({{3, 7}, {-30, -10}}), 9, 0), 5);
  EXPECT_EQ(ChooseDirection(FreeOnlyIn({{12, 14}, {-30, -10}}), 9, 0), -14);
  EXPECT_EQ(ChooseDirection(FreeOnlyIn({}), 9, 0), std::nullopt);
}

TEST(PolarHistogram, StaysWithTheValleyLastChosenIfAnotherIsAboutAsNear) {
  EXPECT_EQ(ChooseDirection(FreeOnlyIn({{5, 7}, {-8, -6}}), 9, -7), -7);
}

TEST(SectorSurvey, EnlargesAPointByTheBody) {
  const BodyOutline outline(Footprint::Disc(0.2));
  const GapField field(outline, std::vector<Point2>{{0.5, 0}}, Point2::Zero(), 2);
  const PolarHistogram histogram = SectorSurvey{field, Pose2(), 1, {1, 0}, 0.02}.ForTurning();
  EXPECT_NEAR(histogram.density(0), 1 - (0.5 - 0.22), 1e-9);
  for (const int side : {-1, 1}) {  // asin(0.22 / 0.5) is 26 degrees.
    EXPECT_FALSE(histogram.IsFree(5 * side));
    EXPECT_TRUE(histogram.IsFree(6 * side));
  }
}

TEST(SectorSurvey, MasksTheDirectionsToWhichACornerCannotSwing) {
  const BodyOutline outline(Footprint::Rectangle(1, 0.4));
  const GapField field(outline, std::vector<Point2>{{-0.4, -0.3}}, Point2::Zero(), 2);
  const PolarHistogram histogram = SectorSurvey{field, Pose2(), 1, {1, 0}, 0.02}.ForTurning();
  EXPECT_TRUE(histogram.IsFree(1));
  EXPECT_FALSE(histogram.IsFree(3));  // The tail meets the point after 11 degrees.
  EXPECT_TRUE(histogram.IsFree(-12));
}

TEST(SectorSurvey, MasksWhatIsInsideACarsTurningCircles) {
  const BodyOutline outline(Footprint::Rectangle(2, 1));
  const GapField field(outline, {}, Point2::Zero(), 2);
  const PolarHistogram histogram = SectorSurvey{field, Pose2(), 1, {1, 0}, 0.02}.ForCar(2.5, 1);
  EXPECT_TRUE(histogram.IsFree(2));  // A chord of 1 m leaves the circle at 11.5 degrees.
  EXPECT_FALSE(histogram.IsFree(3));
  EXPECT_FALSE(histogram.IsFree(kSectors / 2));
}

}  // namespace
}  // namespace covey
