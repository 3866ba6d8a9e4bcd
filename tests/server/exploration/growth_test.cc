// What is kept from round to round must survive a map that grows.
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "server/exploration/sweep.h"
#include "server/mapping/reframe.h"
#include "server/tours/sketch.h"
#include "tests/server/support/scene.h"

namespace covey {
namespace {

struct KeptSurvey {
  void Follow(const MapSnapshot& map) {
    const std::vector<Tile> changed = terrain.Update(map, {}, 0.5, {});
    points = sweep.Update(terrain, changed, {});
    sketch.Update(terrain, changed, 0.24);
  }

  Terrain terrain;
  FrontierSweep sweep;
  Sketch sketch;
  std::vector<Point2> points;
};

TEST(GrowingMap, HasTheFrontiersAndSketchOfOneSurveyedAfresh) {
  const Scene before({"....????????????????", "..#.????????????????", "....????????????????"});
  const Scene after({"....????????????....", "..#.????????????.#..", "....????????????...."});
  MapSnapshot larger = after.map();
  const GridLayout& own = after.map().grid.layout();
  larger.grid = Reframed(larger.grid, {own.origin - Point2(3.2, 6.4), 0.05, own.width + 128, own.height + 128});
  KeptSurvey grown;
  grown.Follow(before.map());
  grown.Follow(larger);
  KeptSurvey afresh;
  afresh.Follow(larger);

  EXPECT_FALSE(afresh.points.empty());
  const auto are_same = [](const Point2& a, const Point2& b) { return (a - b).norm() < 1e-6; };
  EXPECT_TRUE(std::ranges::equal(grown.points, afresh.points, are_same));
  EXPECT_TRUE(std::ranges::equal(grown.sketch.dabs().cells(), afresh.sketch.dabs().cells()));
}

}  // namespace
}  // namespace covey
