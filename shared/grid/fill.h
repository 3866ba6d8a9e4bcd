// The cells of a grid that a polygon covers.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/grid/grid.h"

namespace covey {

// Calls `visit(first, count)` for each run of cells, along a row of `layout`, whose centres are inside `polygon`.
template <typename Visitor>
void ForEachRunInside(const GridLayout& layout, const Polygon& polygon, const Visitor& visit) {
  if (polygon.size() < 3) return;
  // The first row or column whose centre is at `metres` from the origin or beyond.
  const auto first_from = [&](double metres, int count) {
    return static_cast<int>(std::clamp<double>(std::ceil(metres / layout.resolution_m - 0.5), 0, count));
  };
  const auto [bottom, top] = std::ranges::minmax(polygon, {}, [](const Point2& corner) { return corner.y(); });
  const int end_row = first_from(top.y() - layout.origin.y(), layout.height);
  std::vector<int> crossings;
  for (int row = first_from(bottom.y() - layout.origin.y(), layout.height); row < end_row; ++row) {
    const double y = layout.CentreOf({0, row}).y();
    crossings.clear();
    for (size_t i = 0, previous = polygon.size() - 1; i < polygon.size(); previous = i++) {
      const Point2& from = polygon[previous];
      const Point2& to = polygon[i];
      if ((from.y() > y) == (to.y() > y)) continue;
      const double x = from.x() + (y - from.y()) / (to.y() - from.y()) * (to.x() - from.x());
      crossings.push_back(first_from(x - layout.origin.x(), layout.width));
    }
    std::ranges::sort(crossings);
    for (size_t i = 0; i + 1 < crossings.size(); i += 2) {
      if (crossings[i] < crossings[i + 1]) visit(Cell{crossings[i], row}, crossings[i + 1] - crossings[i]);
    }
  }
}

}  // namespace covey
