#include "cli/survey/survey_picture.h"

#include <stb_image_write.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <array>

#include "shared/grid/ray.h"

namespace covey {
namespace {

using Colour = std::array<uint8_t, 3>;

constexpr Colour kUnseenColour = {214, 219, 224};
constexpr Colour kFloorColour = {255, 255, 255};
constexpr Colour kStandingColour = {226, 110, 92};
constexpr Colour kOverhangColour = {240, 190, 90};
constexpr Colour kOutlineColour = {28, 32, 38};
constexpr Colour kCameraColour = {0, 114, 178};
constexpr double kOffTheFloorM = 0.2;
constexpr double kBorderM = 0.3;

GridLayout FrameOf(const FloorSurvey& survey, const std::optional<Point2>& camera) {
  const GridLayout& cells = survey.floor.layout();
  Eigen::AlignedBox2d bounds;
  if (camera) bounds.extend(*camera);
  for (size_t index = 0; index < cells.size(); ++index) {
    if (survey.floor.cells()[index] != Occupancy::kUnknown) bounds.extend(cells.CentreOf(cells.CellOf(index)));
  }
  if (bounds.isEmpty()) bounds.extend(Point2::Zero());
  const Point2 size_m = bounds.sizes().array() + 2 * kBorderM;
  const double pixels = std::clamp(3 * size_m.maxCoeff() / cells.resolution_m, 900.0, 4096.0);
  const double pixel_m = size_m.maxCoeff() / pixels;
  return {bounds.min().array() - kBorderM, pixel_m, static_cast<int>(size_m.x() / pixel_m) + 1,
          static_cast<int>(size_m.y() / pixel_m) + 1};
}

void DrawObstacle(const Obstacle& obstacle, Grid<Colour>& canvas) {
  const GridLayout& layout = canvas.layout();
  const Polygon& outline = obstacle.outline;
  const auto [bottom, top] = std::ranges::minmax(outline, {}, [](const Point2& corner) { return corner.y(); });
  for (int y = std::max(0, layout.CellAt(bottom).y); y <= std::min(layout.height - 1, layout.CellAt(top).y); ++y) {
    const double level = layout.CentreOf({0, y}).y();
    std::vector<int> crossings;
    for (size_t i = 0; i < outline.size(); ++i) {
      const Point2& from = outline[i];
      const Point2& to = outline[(i + 1) % outline.size()];
      if ((from.y() > level) == (to.y() > level)) continue;
      const int x = layout.CellAt(from + (to - from) * (level - from.y()) / (to.y() - from.y())).x;
      crossings.push_back(std::clamp(x, 0, layout.width - 1));
    }
    std::ranges::sort(crossings);
    for (size_t i = 0; i + 1 < crossings.size(); i += 2) {
      std::fill(&canvas[{crossings[i], y}], &canvas[{crossings[i + 1], y}],
                obstacle.headroom_m > kOffTheFloorM ? kOverhangColour : kStandingColour);
    }
  }
  for (size_t i = 0; i < outline.size(); ++i) {
    WalkRay(layout, outline[i], outline[(i + 1) % outline.size()], [&](Cell pixel, double) {
      if (layout.Contains(pixel)) canvas[pixel] = kOutlineColour;
      return true;
    });
  }
}

}  // namespace

std::string DrawSurveyPng(const FloorSurvey& survey, const std::optional<Point2>& camera) {
  constexpr double kDotPixels = 7;
  constexpr uint8_t kLineShade = 22;
  const GridLayout layout = FrameOf(survey, camera);
  Grid<Colour> canvas(layout);
  for (size_t index = 0; index < layout.size(); ++index) {
    const Point2 place = layout.CentreOf(layout.CellOf(index));
    const bool is_seen = survey.floor.ValueOr(survey.floor.layout().CellAt(place), {}) != Occupancy::kUnknown;
    Colour colour = is_seen ? kFloorColour : kUnseenColour;
    if ((place.array() - place.array().floor() < layout.resolution_m).any()) {
      for (uint8_t& channel : colour) channel -= kLineShade;
    }
    canvas.cells()[index] =
        camera && (place - *camera).norm() < kDotPixels * layout.resolution_m ? kCameraColour : colour;
  }
  for (const Obstacle& obstacle : survey.obstacles) DrawObstacle(obstacle, canvas);

  std::string bytes;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
  };
  // A negative stride says that the bottom row comes first.
  stbi_write_png_to_func(append, &bytes, layout.width, layout.height, 3, &canvas[{0, layout.height - 1}],
                         -3 * layout.width);
  return bytes;
}

}  // namespace covey
