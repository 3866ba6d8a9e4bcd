// Paths as straight legs between corners.
#pragma once

#include <span>
#include <vector>

#include "shared/search/grid_search.h"

namespace covey {

// The centres of a few cells of `path`, its ends among them, such that the legs between them cross no blocked cell and
// keep about as clear of obstacles as the path did.
std::vector<Point2> SimplifyToLegs(const CostGrid& costs, const CellPath& path);

double LengthOf(std::span<const Point2> corners);

// The point `metres` along the legs, or their nearer end. `corners` must not be empty.
Point2 PointAlong(std::span<const Point2> corners, double metres);

// How far along the legs is the point nearest to `point`, of those between `from_m` and `to_m`. Keep that stretch short
// to follow a path that doubles back.
double ProgressAlong(std::span<const Point2> corners, const Point2& point, double from_m, double to_m);

}  // namespace covey
