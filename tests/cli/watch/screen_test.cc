#include "cli/watch/screen.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <gmock/gmock.h>

#include "cli/watch/map_view.h"
#include "tests/support/ascii_grid.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// With no colours, and a dot for each pair of pixels.
std::vector<std::string> Bare(std::vector<std::string> lines) {
  for (std::string& line : lines) {
    for (size_t at = line.find('\033'); at != std::string::npos; at = line.find('\033'))
      line.erase(at, line.find('m', at) - at + 1);
    line = absl::StrReplaceAll(line, {{"▀", "."}});
  }
  return lines;
}

Scene Room() {
  return {.map = 1,
          .maps = {1},
          .grid = GridFromAscii({"########", "#......#", "#......#", "########"}, 1),
          .robots = {{.name = "ada", .map = 1, .map_from_body = {1.5, 2.5, 0}},
                     {.name = "bo", .map = 1, .map_from_body = {6.5, 1.5, 0}},
                     {.name = "elsewhere", .map = 2, .map_from_body = {3.5, 1.5, 0}}}};
}

TEST(MapView, MarksTheRobotsOfItsMapWhereTheyAreWithYUp) {
  EXPECT_THAT(Bare(DrawScene(Room(), 8, 10)), ElementsAre(".1......", "......2."));
}

TEST(MapView, DrawsRoutesFrontiersAndTrees) {
  const std::vector<std::string> plain = DrawScene(Room(), 8, 2);
  Scene routed = Room();
  routed.routes["ada"] = {{1.5, 2.5}, {5.5, 2.5}};
  Scene open = Room();
  open.frontiers = {{3.5, 2.5}};
  Scene grown = Room();
  grown.trees = {{{{2.5, 2.5}, {4.5, 2.5}}, {0, 0}}};
  for (const Scene& scene : {routed, open, grown}) {
    EXPECT_NE(DrawScene(scene, 8, 2)[0], plain[0]);
    EXPECT_EQ(DrawScene(scene, 8, 2)[1], plain[1]);
  }
}

TEST(Screen, FitsAnyHeightAndCountsTheRobotsThatItLeavesOut) {
  Scene scene = Room();
  scene.robots.resize(64, scene.robots[0]);
  for (const int rows : {1, 5, 24, 60}) EXPECT_EQ(std::ssize(DrawScreen(scene, {}, "", {80, rows})), rows);
  EXPECT_THAT(absl::StrJoin(DrawScreen(scene, {}, "", {80, 24}), "\n"), HasSubstr("and 58 more"));
}

TEST(Screen, ShowsAServersTextAsText) {
  EXPECT_THAT(EventLine({.robot = "ada", .message = "\033[2J\n"}), HasSubstr(R"(ada: \x1B[2J\x0A)"));
  EXPECT_THAT(MissionLine({.mission = Mission{.id = 3, .reason = "\033]0;"}}), HasSubstr(R"(\x1B]0;)"));
}

}  // namespace
}  // namespace covey
