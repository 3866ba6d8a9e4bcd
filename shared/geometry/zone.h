// Polygons that robots must keep out of.
#pragma once

#include <vector>

#include "shared/geometry/polygon.h"

namespace covey {

// Whether it has at least a hundredth of a square metre inside it.
bool EnclosesArea(const Polygon& zone);

// `zone` with every edge moved outwards by `margin_m`. Sharp corners are cut off beyond the margin.
Polygon Grown(const Polygon& zone, double margin_m);

// Points no more than `step_m` apart on those parts of the edges that are within `reach_m` of `centre`.
std::vector<Point2> PointsAlongEdges(const Polygon& zone, const Point2& centre, double reach_m, double step_m);

}  // namespace covey
