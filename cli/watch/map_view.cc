#include "cli/watch/map_view.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace covey {
namespace {

// These are of a terminal's 256 colours. The first three are for `Occupancy`.
constexpr std::array<uint8_t, 3> kFloorColours = {245, 255, 16};
constexpr std::array<uint8_t, 7> kRobotColours = {26, 166, 29, 127, 94, 31, 55};
constexpr uint8_t kTreeColour = 150;
constexpr uint8_t kFrontierColour = 220;
constexpr uint8_t kMarkColour = 231;
constexpr double kFinestPixelM = 0.05;
constexpr const char* kReset = "\033[0m";

using Pixels = Grid<uint8_t>;

uint8_t ColourOf(size_t robot) { return kRobotColours[robot % kRobotColours.size()]; }

std::string Ink(uint8_t front, uint8_t back) { return absl::StrCat("\033[38;5;", front, ";48;5;", back, "m"); }

std::string LetterOf(size_t robot) {
  constexpr std::string_view kLetters = "123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  return {robot < kLetters.size() ? kLetters[robot] : '*'};
}

// A pixel that is smaller than a cell takes the cell at its centre, and a larger one the greatest that it covers.
Pixels DrawFloor(const OccupancyGrid& grid, int columns, int rows) {
  const GridLayout& cells = grid.layout();
  const Point2 size_m = Point2(cells.width, cells.height) * cells.resolution_m;
  const double pixel_m = std::max({size_m.x() / columns, size_m.y() / (2 * rows), kFinestPixelM});
  const GridLayout layout{.origin = cells.origin,
                          .resolution_m = pixel_m,
                          .width = std::min(columns, static_cast<int>(std::ceil(size_m.x() / pixel_m))),
                          .height = 2 * std::min(rows, static_cast<int>(std::ceil(size_m.y() / pixel_m / 2)))};
  OccupancyGrid floor(layout);
  for (size_t i = 0; i < layout.size(); ++i) {
    floor.cells()[i] = grid.ValueOr(cells.CellAt(layout.CentreOf(layout.CellOf(i))), Occupancy::kUnknown);
  }
  for (size_t i = 0; i < cells.size(); ++i) {
    const Cell pixel = layout.CellAt(cells.CentreOf(cells.CellOf(i)));
    if (layout.Contains(pixel)) floor[pixel] = std::max(floor[pixel], grid.cells()[i]);
  }
  Pixels pixels(layout);
  std::ranges::transform(floor.cells(), pixels.cells().begin(),
                         [](Occupancy state) { return kFloorColours.at(static_cast<size_t>(state)); });
  return pixels;
}

// Walls stay in sight.
void DrawLeg(const Point2& from, const Point2& to, uint8_t colour, Pixels& pixels) {
  const GridLayout& layout = pixels.layout();
  const double length = (to - from).cwiseAbs().maxCoeff() / layout.resolution_m;
  const int steps = 1 + static_cast<int>(std::min<double>(length, layout.width + layout.height));
  for (int step = 0; step <= steps; ++step) {
    const Cell pixel = layout.CellAt(from + (to - from) * step / steps);
    if (layout.Contains(pixel) && pixels[pixel] != kFloorColours.back()) pixels[pixel] = colour;
  }
}

void DrawPlans(const Scene& scene, Pixels& pixels) {
  for (const SceneTree& tree : scene.trees) {
    for (size_t i = 0; i < tree.nodes.size(); ++i)
      DrawLeg(tree.nodes[i], tree.nodes[tree.parents[i]], kTreeColour, pixels);
  }
  for (size_t robot = 0; robot < scene.robots.size(); ++robot) {
    const auto route = scene.routes.find(scene.robots[robot].name);
    for (size_t i = 1; route != scene.routes.end() && i < route->second.size(); ++i) {
      DrawLeg(route->second[i - 1], route->second[i], ColourOf(robot), pixels);
    }
  }
  for (const Point2& frontier : scene.frontiers) {
    if (const Cell pixel = pixels.layout().CellAt(frontier); pixels.layout().Contains(pixel))
      pixels[pixel] = kFrontierColour;
  }
}

}  // namespace

std::string RobotMark(size_t index) { return Ink(kMarkColour, ColourOf(index)) + LetterOf(index) + kReset; }

std::vector<std::string> DrawScene(const Scene& scene, int columns, int rows) {
  if (scene.grid.cells().empty() || columns < 1 || rows < 1) return {};
  Pixels pixels = DrawFloor(scene.grid, columns, rows);
  DrawPlans(scene, pixels);
  std::map<Cell, size_t> marks;  // By the lower pixel of their character.
  for (size_t robot = 0; robot < scene.robots.size(); ++robot) {
    const Cell pixel = pixels.layout().CellAt(scene.robots[robot].map_from_body.position());
    if (scene.robots[robot].map == scene.map) marks[{pixel.x, pixel.y & ~1}] = robot;
  }
  std::vector<std::string> lines;
  for (int y = pixels.height() - 2; y >= 0; y -= 2) {
    std::string& line = lines.emplace_back();
    std::string last_ink;
    for (int x = 0; x < pixels.width(); ++x) {
      const auto mark = marks.find({x, y});
      const bool is_robot = mark != marks.end();
      const std::string ink =
          is_robot ? Ink(kMarkColour, ColourOf(mark->second)) : Ink(pixels[{x, y + 1}], pixels[{x, y}]);
      absl::StrAppend(&line, ink == last_ink ? "" : ink, is_robot ? LetterOf(mark->second) : "▀");
      last_ink = ink;
    }
    line += kReset;
  }
  return lines;
}

std::string MapLegend() {
  const auto swatch = [](uint8_t colour, const char* meaning) {
    return absl::StrCat(Ink(colour, colour), " ", kReset, " ", meaning);
  };
  return swatch(kFrontierColour, "frontier  ") + swatch(kRobotColours[0], "route  ") + swatch(kTreeColour, "RRT");
}

}  // namespace covey
