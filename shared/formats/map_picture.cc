#include "shared/formats/map_picture.h"

#include <png.h>

#include <algorithm>
#include <array>
#include <span>

#include "shared/formats/map_server.h"

namespace covey {
namespace {

// Small maps are enlarged and large ones reduced, both by whole factors, to keep the longer side between these.
constexpr int kLeastPixels = 700;
constexpr int kMostPixels = 4096;

// The first three are those of `Occupancy`, in order; the paths' are told apart by colour-blind readers too.
constexpr std::array<std::array<uint8_t, 3>, 11> kPalette = {{{214, 219, 224},
                                                              {255, 255, 255},
                                                              {28, 32, 38},
                                                              {0, 114, 178},
                                                              {213, 94, 0},
                                                              {0, 158, 115},
                                                              {204, 121, 167},
                                                              {230, 159, 0},
                                                              {86, 180, 233},
                                                              {120, 70, 190},
                                                              {150, 140, 20}}};
constexpr size_t kFirstPathColour = 3;

using Canvas = Grid<uint8_t>;  // Indices into the palette.

Canvas DrawCells(const KnownPart& map) {
  const GridLayout& cells = map.layout();
  const int longer = std::max(cells.width, cells.height);
  const int enlarge = (kLeastPixels + longer - 1) / longer;
  const int reduce = (longer + kMostPixels - 1) / kMostPixels;
  Canvas canvas({.origin = cells.origin,
                 .resolution_m = cells.resolution_m * reduce / enlarge,
                 .width = (cells.width * enlarge + reduce - 1) / reduce,
                 .height = (cells.height * enlarge + reduce - 1) / reduce});
  for (int y = 0; y < cells.height * enlarge; ++y) {
    for (int x = 0; x < cells.width * enlarge; ++x) {
      // Of the cells in a pixel, a wall shows before floor, and floor before the unknown.
      uint8_t& pixel = canvas[{x / reduce, y / reduce}];
      pixel = std::max(pixel, static_cast<uint8_t>(map[{x / enlarge, y / enlarge}]));
    }
  }
  return canvas;
}

// `point` must be on the canvas.
void DrawDot(const Point2& point, double radius_pixels, uint8_t colour, Canvas& canvas) {
  const GridLayout& layout = canvas.layout();
  const Cell centre = layout.CellAt(point);
  const int reach = static_cast<int>(radius_pixels) + 1;
  for (int dy = -reach; dy <= reach; ++dy) {
    for (int dx = -reach; dx <= reach; ++dx) {
      const Cell cell = centre + Cell{dx, dy};
      if (layout.Contains(cell) && (layout.CentreOf(cell) - point).norm() <= radius_pixels * layout.resolution_m) {
        canvas[cell] = colour;
      }
    }
  }
}

void DrawPath(std::span<const StampedPose> path, uint8_t colour, Canvas& canvas) {
  const GridLayout& layout = canvas.layout();
  const Point2 far_corner = layout.origin + Point2(layout.width, layout.height) * layout.resolution_m;
  std::vector<Point2> points;
  for (const StampedPose& stamped : path) {
    if (stamped.pose.IsFinite())
      points.emplace_back(stamped.pose.position().cwiseMax(layout.origin).cwiseMin(far_corner));
  }
  if (points.empty()) return;
  const double pen = std::max(1.2, std::max(layout.width, layout.height) / 1200.0);
  for (size_t i = 1; i < points.size(); ++i) {
    const Point2 leg = points[i] - points[i - 1];
    const int dots = static_cast<int>(2 * leg.norm() / (pen * layout.resolution_m)) + 1;
    for (int dot = 0; dot < dots; ++dot) DrawDot(points[i - 1] + leg * dot / dots, pen, colour, canvas);
  }
  DrawDot(points.front(), 5 * pen, colour, canvas);
  DrawDot(points.front(), 3 * pen, static_cast<uint8_t>(Occupancy::kFree), canvas);
  DrawDot(points.back(), 4 * pen, colour, canvas);
}

std::string EncodePng(const Canvas& canvas) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(canvas.width()),
                  .height = static_cast<png_uint_32>(canvas.height()),
                  .format = PNG_FORMAT_RGB_COLORMAP,
                  .colormap_entries = kPalette.size()};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  // A negative stride says that the bottom row comes first.
  const bool written = png_image_write_to_memory(&image, bytes.data(), &size, 0, canvas.cells().data(), -canvas.width(),
                                                 kPalette.data()) != 0;
  return bytes.substr(0, written ? size : 0);
}

}  // namespace

std::string DrawMapPng(const OccupancyGrid& grid, const Trajectories& trajectories) {
  Canvas canvas = DrawCells(KnownPart(grid));
  size_t robot = 0;
  for (const auto& [name, path] : trajectories) {
    DrawPath(path, kFirstPathColour + robot++ % (kPalette.size() - kFirstPathColour), canvas);
  }
  return EncodePng(canvas);
}

}  // namespace covey
