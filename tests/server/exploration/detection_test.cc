#include <gtest/gtest.h>

#include <algorithm>

#include "server/exploration/frontier.h"
#include "server/exploration/rrt.h"
#include "server/exploration/sweep.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

// Unknown space begins at x = 0.5 behind L, and at x = 9.5 behind R.
Scene TwoDoors() {
  return Scene({"####################",  //
                "##................##",  //
                "?.................##",  //
                "?L.......a.........?",  //
                "##................R?",  //
                "####################"});
}

Scene TwoDoorsWithTheLeftExplored() {
  return Scene({"####################",  //
                "##................##",  //
                "#.................##",  //
                "#L.......a.........?",  //
                "##................R?",  //
                "####################"});
}

// Floor runs up to the right-hand edge of the grid, at x = 3.
Scene OpenEnded() { return Scene({"######", "#.....", "#.a...", "#.....", "######"}); }

int CountAtX(const std::vector<Point2>& points, double x) {
  return std::ranges::count_if(points, [&](const Point2& point) { return std::abs(point.x() - x) < 0.05; });
}

std::vector<Point2> Swept(const Scene& scene) {
  Terrain terrain;
  const std::vector<Tile> changed = terrain.Update(scene.map(), {}, 0.5, {});
  return FrontierSweep().Update(terrain, changed, {});
}

class Rrt : public testing::Test {
 protected:
  RrtDetector DetectorFor(const MapSnapshot& map, const Terrain& terrain) const {
    return {map, terrain, options_, frontier_options_, /*effort=*/20, /*seed=*/1};
  }

  std::vector<Point2> GrowGlobal(const Scene& scene) {
    RrtDetector rrt = DetectorFor(scene.map(), scene.terrain());
    rrt.GrowGlobal(tree_, std::vector{scene['a']});
    return rrt.Merge(finds_);
  }

  RrtOptions options_;
  FrontierOptions frontier_options_;
  Tree tree_;
  std::vector<AnchoredPoint> finds_;
};

TEST_F(Rrt, GlobalTreeFindsEachDoorAndNothingElse) {
  const std::vector<Point2> points = GrowGlobal(TwoDoors());
  EXPECT_GT(CountAtX(points, 0.5), 0);
  EXPECT_GT(CountAtX(points, 9.5), 0);
  EXPECT_EQ(CountAtX(points, 0.5) + CountAtX(points, 9.5), points.size());
}

TEST_F(Rrt, DoesNotGrowThroughAWall) {
  const Scene scene({"#########", "#...#...?", "#.a.#...?", "#...#...?", "#########"});
  EXPECT_TRUE(GrowGlobal(scene).empty());
  EXPECT_GT(tree_.size(), 1);
  for (const AnchoredPoint& node : tree_) EXPECT_LT(scene.map().frames.Resolve(node).x(), 2);
}

TEST_F(Rrt, LocalTreeStartsAgainAtTheRobotAfterAFind) {
  const Scene scene = TwoDoors();
  tree_ = {{.in_submap = scene['L']}};  // Where the robot was.
  RrtDetector rrt = DetectorFor(scene.map(), scene.terrain());
  rrt.GrowLocal(tree_, scene['R']);
  EXPECT_FALSE(rrt.Merge(finds_).empty());
  EXPECT_EQ(scene.map().frames.Resolve(tree_.front()), scene['R']);
}

TEST_F(Rrt, ForgetsFindsThatHaveBeenExplored) {
  GrowGlobal(TwoDoors());
  const Scene later = TwoDoorsWithTheLeftExplored();
  const std::vector<Point2> points = DetectorFor(later.map(), later.terrain()).Merge(finds_);
  EXPECT_FALSE(points.empty());
  EXPECT_EQ(CountAtX(points, 9.5), points.size());
  EXPECT_EQ(finds_.size(), points.size());
}

// A loop closes while the robots are under way.
TEST_F(Rrt, FindsMoveWithTheirSubmap) {
  const size_t found = GrowGlobal(TwoDoors()).size();
  const Scene shifted({"######################",  //
                       "####................##",  //
                       "##?.................##",  //
                       "##?..................?",  //
                       "####.................?",  //
                       "######################"});
  MapSnapshot map = shifted.map();
  map.frames = SubmapFrames({{.map = 1, .map_from_submap = Pose2(1, 0, 0)}});
  const std::vector<Point2> points = DetectorFor(map, shifted.terrain()).Merge(finds_);
  EXPECT_EQ(CountAtX(points, 1.5) + CountAtX(points, 10.5), found);
}

// The stored grid ends where the floor does not.
TEST_F(Rrt, FindsAFrontierOnTheEdgeOfTheGrid) { EXPECT_GT(CountAtX(GrowGlobal(OpenEnded()), 3), 0); }

// The stored grid ends where the floor does not.
TEST(Sweep, FindsAFrontierOnTheEdgeOfTheGrid) { EXPECT_GT(CountAtX(Swept(OpenEnded()), 3), 0); }

TEST(Sweep, FollowsTheTilesThatChange) {
  const Scene scene = TwoDoors();
  Terrain terrain;
  FrontierSweep sweep;
  const std::vector<Point2> before = sweep.Update(terrain, terrain.Update(scene.map(), {}, 0.5, {}), {});
  EXPECT_GT(CountAtX(before, 0.5), 0);

  const MapSnapshot later = NextSnapshot(scene.map(), TwoDoorsWithTheLeftExplored().map());
  const std::vector<Tile> changed = terrain.Update(later, {}, 0.5, {});
  for (const Tile& tile : changed) EXPECT_LT(tile.high.x, later.grid.width() / 2);
  const std::vector<Point2> after = sweep.Update(terrain, changed, {});
  EXPECT_FALSE(after.empty());
  EXPECT_EQ(after.size(), CountAtX(before, 9.5));
}

TEST(Sweep, IgnoresACrackInAWallAndASpeckOnTheFloor) {
  const Scene scene({"#########???",  //
                     "#.......#???",  //
                     "#.......#???",  //
                     "#........???",  //
                     "#...?...#???",  //
                     "#.......#???",  //
                     "#.......#???",  //
                     "#########???"},
                    0.15);
  EXPECT_TRUE(Swept(scene).empty());
}

TEST(MeanShift, GivesOneCentreForEachGroupOfPoints) {
  const std::vector<Frontier> frontiers = ClusterFrontiers({{5, 5}, {0.4, 0}, {0, 0}, {5, 5.4}, {-0.4, 0}}, {});
  ASSERT_EQ(frontiers.size(), 2);
  EXPECT_LT(frontiers[0].centre.norm(), 1e-9);
  EXPECT_EQ(frontiers[0].points.size(), 3);
  EXPECT_EQ(frontiers[0].points.front(), Point2(0, 0));
  EXPECT_LT((frontiers[1].centre - Point2(5, 5.2)).norm(), 1e-9);
}

TEST(MeanShift, CutsALongFrontierIntoPiecesAndLosesNoPoint) {
  std::vector<Point2> line;
  for (int i = 0; i <= 50; ++i) line.emplace_back(0.2 * i, 0);
  size_t points = 0;
  for (const Frontier& frontier : ClusterFrontiers(line, {})) {
    points += frontier.points.size();
    for (const Point2& point : frontier.points) EXPECT_LT((point - frontier.centre).norm(), 2);
  }
  EXPECT_EQ(points, line.size());
}

}  // namespace
}  // namespace covey
