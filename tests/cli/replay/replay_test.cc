// Awkward lidars, clocks and buildings, mapped through both engines.
#include "cli/replay/replay.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>

#include "shared/formats/carmen.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

using Log = std::vector<SensorFrame>;

std::vector<MapWithPaths> MapLogs(const std::vector<Log>& logs, int threads = 1) {
  Replay replay({}, {}, threads);
  for (size_t log = 0; log < logs.size(); ++log) {
    EXPECT_TRUE(replay.StartRobot(std::to_string(log)).ok());
    for (const SensorFrame& frame : logs[log]) EXPECT_TRUE(replay.Add(frame).ok());
  }
  return replay.Finish(Coverage::kComplete);
}

// The map's frame is the first robot's start, which is `origin` in the world.
double WorstErrorM(const std::vector<StampedPose>& path, const std::vector<Pose2>& truth, const Pose2& origin) {
  EXPECT_EQ(path.size(), truth.size());
  double worst_m = 0;
  for (size_t i = 0; i < path.size(); ++i) worst_m = std::max(worst_m, Distance(origin * path[i].pose, truth.at(i)));
  return worst_m;
}

double WorstErrorM(const Log& log, const std::vector<Pose2>& truth) {
  return WorstErrorM(MapLogs({log}).at(0).trajectories.at("0"), truth, truth[0]);
}

bool HasWallNear(const OccupancyGrid& grid, const Point2& point) {
  const Cell centre = grid.layout().CellAt(point);
  for (int i = 0; i < 9; ++i) {
    if (grid.ValueOr(centre + Cell{i % 3 - 1, i / 3 - 1}, Occupancy::kUnknown) == Occupancy::kOccupied) return true;
  }
  return false;
}

class RingTest : public testing::Test {
 protected:
  // The core's four faces are walls, the corridor is free and the core's inside is unknown.
  void ExpectTrueMap(const Log& log) const {
    const MapWithPaths map = MapLogs({log}).at(0);
    EXPECT_LT(WorstErrorM(map.trajectories.at("0"), truth_, truth_[0]), 0.05);
    const Pose2 map_from_world = truth_[0].Inverse();
    for (const Point2& wall : {Point2(14, 6), Point2(18, 7), Point2(8, 10), Point2(6, 9)}) {
      EXPECT_TRUE(HasWallNear(map.grid, map_from_world * wall)) << wall.transpose();
    }
    EXPECT_EQ(map.grid[map.grid.layout().CellAt(map_from_world * Point2(14, 5))], Occupancy::kFree);
    EXPECT_EQ(map.grid[map.grid.layout().CellAt(map_from_world * Point2(12, 8))], Occupancy::kUnknown);
  }

  const WallPlan plan_ = RingOfRooms();
  const std::vector<Pose2> truth_ = PosesAlong(RoundTheRing());
};

TEST_F(RingTest, UsesEveryScanWhenTheNumberOfBeamsChanges) {
  Log log = LogOfDrive(plan_, truth_, {.distance_bias = 0.2});  // A scan left out would be 2 cm off.
  for (size_t i = 0; i < log.size(); ++i) {
    Scan lidar = RoundLidar();
    lidar.ranges_m.resize(200 + i * 37 % 500);
    lidar.angle_increment = 2 * kPi / static_cast<double>(lidar.ranges_m.size());
    log[i].scans = {CastScan(plan_, truth_[i], lidar)};
  }
  ExpectTrueMap(log);
  EXPECT_LT(WorstErrorM(log, truth_), 0.02);
}

TEST_F(RingTest, MapsThroughRangesThatSayNothing) {
  constexpr float kInf = std::numeric_limits<float>::infinity();
  const std::array<float, 4> junk = {std::numeric_limits<float>::quiet_NaN(), 0, -kInf, -1};
  Log log = LogOfDrive(plan_, truth_);
  for (size_t i = 0; i < log.size(); ++i) {
    std::vector<float>& ranges = log[i].scans[0].ranges_m;
    for (size_t beam = i % 5; beam < ranges.size(); beam += i % 50 == 49 ? 1 : 5) ranges[beam] = junk.at(beam % 4);
  }
  ExpectTrueMap(log);
}

TEST_F(RingTest, MakesTheSameMapHoweverTheLidarIsMounted) {
  std::vector<Scan> lidars(5, RoundLidar());
  lidars[0].body_from_sensor = {-0.2, 0, kPi};
  lidars[1].body_from_sensor = {0.1, 0.15, kPi / 2};
  lidars[2].upside_down = true;
  lidars[3].angle_min = 0;
  lidars[4].angle_increment *= -1;
  lidars[0].ranges_m.resize(270);
  for (const Scan& lidar : lidars) ExpectTrueMap(LogOfDrive(plan_, truth_, {.lidar = lidar}));
}

TEST_F(RingTest, CarriesOnWhenClocksRepeatOrJump) {
  Log log = LogOfDrive(plan_, truth_);
  for (size_t i = 0; i < log.size(); ++i) {
    if (i % 7 == 1) log[i].stamp_s = log[i - 1].stamp_s;
    if (i % 11 == 1) log[i].stamp_s -= 5;
    if (i > 200) log[i].stamp_s += 1.7e9;
    if (i > 400) log[i].time_s -= 30;
  }
  ExpectTrueMap(log);
  const std::vector<StampedPose> path = MapLogs({log}).at(0).trajectories.at("0");
  EXPECT_TRUE(std::ranges::equal(path, log, {}, &StampedPose::stamp_s, &SensorFrame::stamp_s));
}

TEST_F(RingTest, FollowsATurnThatStalledOdometryReportsAllAtOnce) {
  Log log = LogOfDrive(plan_, truth_);
  const size_t corner = 153;  // 15.2 m from the start.
  for (size_t i = corner; i < corner + 13; ++i) log[i].odom_from_body = log[corner].odom_from_body;
  ExpectTrueMap(log);
}

TEST_F(RingTest, WritesTheSameWithAnyNumberOfThreads) {
  const Log log = LogOfDrive(plan_, truth_);
  const MapWithPaths one = MapLogs({log}, 1).at(0);
  const MapWithPaths four = MapLogs({log}, 4).at(0);
  EXPECT_TRUE(std::ranges::equal(one.grid.cells(), four.grid.cells()));
  const auto pose = [](const StampedPose& stamped) { return stamped.pose.AsVector(); };
  EXPECT_TRUE(std::ranges::equal(one.trajectories.at("0"), four.trajectories.at("0"), {}, pose, pose));
}

TEST_F(RingTest, JoinsRobotsThatStartApartWithUnknownHeadings) {
  const std::vector<Pose2> other = PosesAlong({{19.7, 11.6}, {19.7, 4.5}, {4.5, 4.5}, {4.5, 11.6}, {10, 11.6}});
  const std::vector<MapWithPaths> maps = MapLogs({LogOfDrive(plan_, truth_), LogOfDrive(plan_, other, {.seed = 2})});
  ASSERT_EQ(maps.size(), 1);
  EXPECT_LT(WorstErrorM(maps[0].trajectories.at("1"), other, truth_[0]), 0.05);
}

TEST_F(RingTest, KeepsTwoMapsOfRobotsThatNeverOverlap) {
  const WallPlan elsewhere = {Rectangle(0, 0, 20, 13), Rectangle(3, 3, 16, 10), Rectangle(16, 5, 17, 6)};
  const std::vector<Pose2> other = PosesAlong({{1.5, 1.5}, {18.5, 1.5}, {18.5, 11.5}, {1.5, 11.5}, {1.5, 1.5}});
  EXPECT_EQ(MapLogs({LogOfDrive(plan_, truth_), LogOfDrive(elsewhere, other)}).size(), 2);
}

TEST(Replay, KeepsTwoMapsOfABuildingThatMatchesItself) {
  const WallPlan square = {Rectangle(0, 0, 14, 14), Rectangle(3, 3, 11, 11)};
  const std::vector<Pose2> truth = PosesAlong(Rectangle(1.5, 1.5, 12.5, 12.5));
  EXPECT_EQ(MapLogs({LogOfDrive(square, truth), LogOfDrive(square, truth, {.seed = 2})}).size(), 2);
}

TEST(Replay, DoesNotShortenAFeaturelessCorridor) {
  const std::vector<Pose2> truth = PosesAlong({{1, 1}, {39, 1}});
  // Unlearnt, the bias alone would make 0.33 m of the 22 m from which neither end can be seen.
  EXPECT_LT(WorstErrorM(LogOfDrive({Rectangle(0, 0, 40, 2)}, truth), truth), 0.15);
}

TEST(Replay, IsNotDraggedAlongACorridorByAPassingPerson) {
  const std::vector<Pose2> truth = PosesAlong({{1, 0.7}, {39, 0.7}});
  for (const double speed : {-0.06, 0.05}) {
    Log log = LogOfDrive({Rectangle(0, 0, 40, 2)}, truth);
    for (size_t i = 0; i < log.size(); ++i) {
      const double x = 20 + speed * (static_cast<double>(i) - 190);
      const Scan person = CastScan({Rectangle(x, 1.3, x + 0.3, 1.7)}, truth[i]);
      std::vector<float>& ranges = log[i].scans[0].ranges_m;
      std::ranges::transform(ranges, person.ranges_m, ranges.begin(), std::ranges::min);
    }
    EXPECT_LT(WorstErrorM(log, truth), 0.2) << speed;
  }
}

TEST(Replay, ClosesNoLoopBetweenAislesThatLookAlike) {
  WallPlan warehouse = {Rectangle(0, 0, 26, 24.5)};
  std::vector<Point2> route;
  for (int aisle = 0; aisle < 8; ++aisle) {
    const double y = 1.5 + 3 * aisle;
    for (int bay = 0; bay < 5; ++bay) warehouse.push_back(Rectangle(3 + 4 * bay, y + 1, 6.8 + 4 * bay, y + 2));
    route.emplace_back(aisle % 2 == 0 ? 1.5 : 24.5, y);
    route.emplace_back(aisle % 2 == 0 ? 24.5 : 1.5, y);
  }
  const std::vector<Pose2> truth = PosesAlong(route);
  EXPECT_LT(WorstErrorM(LogOfDrive(warehouse, truth), truth), 0.1);
}

TEST(Replay, ClosesALoopOf130By50Metres) {
  const WallPlan plan = {Rectangle(-1.2, -1.2, 131.2, 51.2), Rectangle(1.2, 1.2, 128.8, 48.8),
                         Rectangle(4, 0.7, 5, 1.2), Rectangle(11, -1.2, 11.6, -0.8)};
  std::vector<Point2> route = Rectangle(0, 0, 130, 50);
  route.emplace_back(20, 0);
  const std::vector<Pose2> truth = PosesAlong(route);
  Log log = LogOfDrive(plan, truth);
  // The wheels slip by 2 m, where there is nothing to show it.
  for (size_t i = 1; i < log.size(); ++i) {
    const double slip_m = 0.005 * static_cast<double>(std::clamp<size_t>(i, 400, 800) - 400);
    log[i].odom_from_body = Pose2(slip_m * log[600].odom_from_body.heading(), 0) * log[i].odom_from_body;
  }
  const std::vector<StampedPose> path = MapLogs({log}).at(0).trajectories.at("0");
  EXPECT_LT(Distance(path[path.size() - 101].pose, path[100].pose), 0.05);  // Both are at x = 10.
}

using PublicReplay = PublicDataTest;

// The drive is 1.3 km outdoors, with the lidar tipping at the ground on ramps. It ends on the road where it began.
TEST_F(PublicReplay, ClosesTheLoopRoundTheFreiburgClinic) {
  CarmenReader reader = Must(CarmenReader::Open(Data("logs/fr-clinic_robotlaser.clf.xz")));
  std::vector<Log> logs(1);
  while (std::optional<SensorFrame> frame = Must(reader.Next())) logs[0].push_back(*std::move(frame));
  EXPECT_LT(MapLogs(logs).at(0).trajectories.at("0").back().pose.position().norm(), 3);
}

}  // namespace
}  // namespace covey
