#include <gmock/gmock.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <random>

#include "agent/car/hybrid_a_star.h"
#include "agent/car/known_floor.h"
#include "agent/car/near_field.h"
#include "shared/config/profile_file.h"
#include "tests/support/ascii_grid.h"
#include "tests/support/results.h"

namespace covey {
namespace {

constexpr double kPlannedMarginM = 0.2;

CarShape MainbotShape() { return CarShape(Must(LoadRobotProfile("mainbot"))); }

// Each character is a metre each way.
OccupancyGrid Yard(const std::vector<std::string>& rows) { return GridFromAscii(rows, 1, 10); }

Pose2 EndOfCurve(const Curve& curve) {
  Pose2 pose;
  for (const Arc& arc : curve) pose = pose * arc.PoseAt(1);
  return pose;
}

Pose2 PoseWithin(double reach_m, std::mt19937_64& random) {
  std::uniform_real_distribution<double> share(-1, 1);
  return {reach_m * share(random), reach_m * share(random), kPi * share(random)};
}

std::vector<Point2> CellsThatAre(Occupancy state, const OccupancyGrid& floor) {
  std::vector<Point2> centres;
  for (int y = 0; y < floor.height(); ++y) {
    for (int x = 0; x < floor.width(); ++x) {
      if (floor[{x, y}] == state) centres.push_back(floor.layout().CentreOf({x, y}));
    }
  }
  return centres;
}

// Both poses are of the car's centre.
std::optional<CarPath> PlanAcross(const OccupancyGrid& floor, const Pose2& start, const Pose2& goal,
                                  const CarShape& car = MainbotShape()) {
  const CarMap map(floor, car);
  HybridAStar search(map, {start * Pose2(-car.centre, 0)}, {goal.position(), goal.yaw()}, kPlannedMarginM, {});
  if (search.Search(100'000) != HybridAStar::State::kFound) return std::nullopt;
  return search.Path();
}

// The rear axle rolls without sliding or turning tighter than the steering allows, and the outline stays clear.
void ExpectDrivable(const CarPath& path, const OccupancyGrid& floor, const Pose2& start, const Pose2& goal) {
  const CarShape car = MainbotShape();
  const std::vector<Point2> obstacles = CellsThatAre(Occupancy::kOccupied, floor);
  Pose2 last = start * Pose2(-0.75, 0, 0);
  for (const Stretch& stretch : path) {
    for (const Pose2& pose : stretch.poses) {
      const Pose2 step = last.Inverse() * pose;
      ASSERT_LT(step.position().norm(), 0.2);
      ASSERT_GE(stretch.in_reverse ? -step.x() : step.x(), -1e-3);
      ASSERT_NEAR(step.y(), step.x() * std::tan(step.yaw() / 2), 1e-3);
      ASSERT_LE(std::abs(step.yaw()), step.position().norm() * std::tan(0.7) / 1.5 + 1e-3);
      ASSERT_GT(car.GapTo(obstacles, pose, 1), kPlannedMarginM - car.cell_m() / 2);
      last = pose;
    }
  }
  EXPECT_LE(Distance(last * Pose2(0.75, 0, 0), goal), 0.1 + 1e-6);
  EXPECT_LE(AngleBetween(last, goal), 0.05 + 1e-6);
}

TEST(ReedsShepp, KnowsTheLengthsOfLinesAndArcs) {
  EXPECT_NEAR(ReedsSheppDistance({}, 2), 0, 1e-9);
  EXPECT_NEAR(ReedsSheppDistance({5, 0, 0}, 2), 5, 1e-9);
  EXPECT_NEAR(ReedsSheppDistance({-5, 0, 0}, 2), 5, 1e-9);
  EXPECT_NEAR(ReedsSheppDistance({2, -5, -kPi / 2}, 2), kPi + 3, 1e-9);
  EXPECT_NEAR(ReedsSheppDistance({0, 0, kPi}, 2), 2 * kPi, 1e-9);  // Three sixths of a circle.
}

TEST(ReedsShepp, EveryCurveArrivesOnLinesAndArcsOfTheRadius) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const Pose2 goal = PoseWithin(trial % 2 == 0 ? 3 : 15, random);
    const std::vector<Curve> curves = ReedsSheppCurves(goal, 2);
    ASSERT_FALSE(curves.empty());
    for (const Curve& curve : curves) {
      ASSERT_LT(Distance(EndOfCurve(curve), goal) + AngleBetween(EndOfCurve(curve), goal), 1e-6) << trial;
      for (const Arc& arc : curve) ASSERT_TRUE(arc.curvature == 0 || std::abs(arc.curvature) == 0.5);
    }
    ASSERT_NEAR(ReedsSheppDistance(goal, 2), ReedsSheppDistance(goal.Inverse(), 2), 1e-6) << trial;
  }
}

TEST(ReedsShepp, NoDriveIsShorter) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> length_m(-3.5, 3.5);
  std::uniform_int_distribution<int> lock(-1, 1);
  for (int trial = 0; trial < 20'000; ++trial) {
    Curve drive(1 + trial % 5);
    for (Arc& arc : drive) arc = {lock(random) / 2.0, length_m(random)};
    ASSERT_LE(ReedsSheppDistance(EndOfCurve(drive), 2), DistanceAlong(drive) + 1e-6) << trial;
  }
}

TEST(CarTarget, WithNoYawIsMetByEveryCurveToIt) {
  const CarShape car = MainbotShape();
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 500; ++trial) {
    const Pose2 start = PoseWithin(5, random);
    const CarTarget target{.position = start * Point2(UnitVector(trial) * (3 + trial % 7)), .tolerance_m = 1e-6};
    const std::vector<Curve> curves = CurvesTo(target, start, car);
    ASSERT_FALSE(curves.empty());
    for (const Curve& curve : curves) ASSERT_TRUE(target.IsMetAt(start * EndOfCurve(curve), car)) << trial;
  }
}

TEST(CarMap, MeasuresTheGapFromTheTrueOutlineToWithinACell) {
  const CarShape car = MainbotShape();
  OccupancyGrid floor({.origin = {-8, -8}, .resolution_m = 0.1, .width = 160, .height = 160}, Occupancy::kFree);
  floor[{80, 80}] = floor[{95, 60}] = Occupancy::kOccupied;
  const std::vector<Point2> posts = CellsThatAre(Occupancy::kOccupied, floor);
  const CarMap map(floor, car);
  std::mt19937_64 random(4);
  for (int trial = 0; trial < 5000; ++trial) {
    const Pose2 pose = PoseWithin(3, random);
    const double gap_m = car.GapTo(posts, pose, 0.5);
    ASSERT_GE(map.GapAt(pose, Avoid::kObstacles, 0.5), gap_m - 0.1) << trial;
    ASSERT_LE(map.GapAt(pose, Avoid::kObstacles, 0.5), std::abs(gap_m) + 0.1) << trial;
  }
}

TEST(HybridAStar, DrivesStraightWhereNothingIsInTheWay) {
  const std::optional<CarPath> path = PlanAcross(Yard(std::vector(7, std::string(30, '.'))), {3, 3.5, 0}, {27, 3.5, 0});
  ASSERT_TRUE(path);
  ASSERT_EQ(path->size(), 1);
  EXPECT_FALSE(HasReversing(*path));
  for (const Pose2& pose : path->front().poses) EXPECT_NEAR(pose.y(), 3.5, 0.05);
}

TEST(HybridAStar, ReversesIntoABayToFaceOutOfIt) {
  const OccupancyGrid floor = Yard({"################",  //
                                    "#..............#",  //
                                    "#..............#",  //
                                    "#..............#",  //
                                    "#..............#",  //
                                    "#..............#",  //
                                    "#######..#######",  //
                                    "#######..#######",  //
                                    "#######..#######",  //
                                    "################"});
  const Pose2 start(3, 6.5, 0);
  const Pose2 goal(8, 2.6, kPi / 2);
  const std::optional<CarPath> path = PlanAcross(floor, start, goal);
  ASSERT_TRUE(path);
  ExpectDrivable(*path, floor, start, goal);
  EXPECT_TRUE(path->back().in_reverse);
}

TEST(HybridAStar, TurnsRoundInSeveralMovesWhereOneWouldNotFit) {
  std::vector<std::string> road(6, "#..............#");  // At full lock, half a turn sweeps over 5 m.
  road.front() = road.back() = std::string(16, '#');
  const Pose2 start(10, 3, 0);
  const Pose2 goal(4, 3, kPi);
  const std::optional<CarPath> path = PlanAcross(Yard(road), start, goal);
  ASSERT_TRUE(path);
  ExpectDrivable(*path, Yard(road), start, goal);
  EXPECT_GE(path->size(), 3);
}

TEST(HybridAStar, FindsDrivablePathsAmongScatteredBlocks) {
  std::mt19937_64 random(5);
  std::uniform_int_distribution<int> place(6, 17);
  std::uniform_real_distribution<double> yaw(-kPi, kPi);
  for (int trial = 0; trial < 20; ++trial) {
    SCOPED_TRACE(trial);
    std::vector<std::string> rows(24, std::string(24, '.'));
    for (int block = 0; block < 12; ++block) {
      std::string& row = rows[place(random)];
      row[place(random)] = '#';
    }
    const Pose2 start(3, 3, yaw(random));
    const Pose2 goal(21, 21, yaw(random));
    const std::optional<CarPath> path = PlanAcross(Yard(rows), start, goal);
    ASSERT_TRUE(path);
    ExpectDrivable(*path, Yard(rows), start, goal);
  }
}

TEST(HybridAStar, PassesAGateOnlyIfTheCarFits) {
  std::vector<std::string> rows(7, ".......#.......");
  rows[3][7] = '.';
  EXPECT_FALSE(PlanAcross(Yard(rows), {2, 3.5, 0}, {13, 3.5, 0}));
  rows[4][7] = '.';
  EXPECT_TRUE(PlanAcross(Yard(rows), {2, 3.5, 0}, {13, 3.5, 0}));
}

TEST(HybridAStar, DrivesOverUnseenFloorForwardsButNeverInReverse) {
  const OccupancyGrid lane = Yard({"####################",  //
                                   "?????.........??????",  //
                                   "?????.........??????",  //
                                   "####################"});
  EXPECT_TRUE(PlanAcross(lane, {9, 2, 0}, {17, 2, 0}));
  EXPECT_TRUE(PlanAcross(lane, {9, 2, 0}, {7, 2, 0}));
  EXPECT_FALSE(PlanAcross(lane, {9, 2, 0}, {3, 2, 0}));
}

TEST(HybridAStar, LoopsRoundForACarWithNoReverseGear) {
  RobotProfile profile = Must(LoadRobotProfile("mainbot"));
  profile.drive.max_reverse_speed_mps = 0;
  const OccupancyGrid floor = Yard(std::vector(16, std::string(20, '.')));
  const Pose2 start(10, 8, 0);
  const Pose2 goal(8, 8, 0);
  EXPECT_TRUE(HasReversing(PlanAcross(floor, start, goal).value()));
  const CarPath path = PlanAcross(floor, start, goal, CarShape(profile)).value();
  EXPECT_FALSE(HasReversing(path));
  ExpectDrivable(path, floor, start, goal);
}

// What a lidar that measures nothing nearer than a metre makes of a wall on its left.
SensorFrame FrameBesideWall(double wall_y_m) {
  Scan scan{.angle_min = -kPi / 2, .angle_increment = kPi / 360, .range_min_m = 1, .range_max_m = 20};
  for (size_t beam = 0; beam <= 360; ++beam) {
    const double range_m = beam > 180 ? wall_y_m / std::sin(scan.BeamAngle(beam)) : 99;
    scan.ranges_m.push_back(range_m < 1 ? -std::numeric_limits<float>::infinity() : static_cast<float>(range_m));
  }
  return {.scans = {scan}};
}

TEST(NearField, CarriesAWallOnIntoTheRangeThatCannotBeMeasured) {
  const Scan scan = NearField().Complete(FrameBesideWall(0.8), {}, {}, {}).scans.at(0);
  for (size_t beam = 270; beam <= 360; ++beam) EXPECT_NEAR(scan.PointInBody(beam).y(), 0.8, 0.04) << beam;
}

TEST(NearField, PutsSomethingUnexplainedRightAtTheLidar) {
  SensorFrame frame = FrameBesideWall(5);
  frame.scans[0].ranges_m[170] = -std::numeric_limits<float>::infinity();
  EXPECT_LT(NearField().Complete(frame, {}, {}, {}).scans.at(0).ranges_m[170], 0.1);
  const std::vector<Point2> post = {UnitVector(Radians(-5)) * 0.7};
  EXPECT_FALSE(NearField().Complete(frame, {}, post, {}).scans.at(0).IsReturn(170));
}

TEST(KnownFloor, IsWhatTheLidarSawAndTheCarStoodOn) {
  KnownFloor floor(Must(LoadRobotProfile("mainbot")));
  SensorFrame frame = FrameBesideWall(3);
  frame.scans[0].body_from_sensor = Pose2(1.9, 0, 0);
  const std::vector<Point2> blind_edge = floor.Update(frame, {}, {});
  const auto state_at = [&](double x, double y) { return floor.grid()[floor.grid().layout().CellAt({x, y})]; };
  EXPECT_EQ(state_at(0, 0), Occupancy::kFree);
  EXPECT_EQ(state_at(5, 2), Occupancy::kFree);
  EXPECT_EQ(state_at(5, 4), Occupancy::kUnknown);
  EXPECT_EQ(state_at(0, 2), Occupancy::kUnknown);
  EXPECT_EQ(state_at(-1, 0), Occupancy::kUnknown);
  EXPECT_TRUE(std::ranges::any_of(blind_edge, [](const Point2& point) { return point.x() < -0.4; }));
  EXPECT_TRUE(std::ranges::none_of(blind_edge, [](const Point2& point) { return point.x() > 2; }));
}

TEST(KnownFloor, TrustsTheFloorBehindItsStartOnlyIfItCouldNotDriveAway) {
  for (const auto& [driven_m, behind] : {std::pair(0.5, Occupancy::kFree), std::pair(3.0, Occupancy::kUnknown)}) {
    KnownFloor floor(Must(LoadRobotProfile("mainbot")));
    for (const double x : {0.0, driven_m, 0.0}) floor.Update({}, {x, 0, 0}, {});
    floor.TrustBehindStart();
    EXPECT_EQ(floor.grid()[floor.grid().layout().CellAt({-1, 0})], behind);
  }
}

}  // namespace
}  // namespace covey
