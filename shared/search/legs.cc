#include "shared/search/legs.h"

#include <algorithm>
#include <cmath>

#include "shared/grid/ray.h"

namespace covey {
namespace {

// A leg may cost this much more than the cells that it replaces, which lets it cut across their staircase.
constexpr double kSlackFactor = 1.15;
constexpr int kSlackCost = 2;

// Judges by the penalties alone. If length counted too, a long leg would spend what it saves on grazing a corner.
bool IsAsClear(const CostGrid& costs, std::span<const Cell> cells) {
  double path_sum = 0;
  int path_worst = 0;
  for (const Cell cell : cells) {
    path_sum += costs[cell];
    path_worst = std::max<int>(path_worst, costs[cell]);
  }
  const GridLayout& layout = costs.layout();
  double leg_sum = 0;
  int leg_cells = 0;
  const auto visit = [&](Cell cell, double /*metres*/) {
    leg_sum += costs[cell];
    ++leg_cells;
    return costs[cell] != kBlocked && costs[cell] <= path_worst * kSlackFactor + kSlackCost;
  };
  return WalkRay(layout, layout.CentreOf(cells.front()), layout.CentreOf(cells.back()), visit) &&
         leg_sum / leg_cells <= path_sum / static_cast<double>(cells.size()) * kSlackFactor + kSlackCost;
}

// The last cell that a leg from the first can reach, found by doubling the leg and then bisecting.
size_t EndOfLeg(const CostGrid& costs, std::span<const Cell> cells) {
  size_t good = 1;
  size_t bad = cells.size();
  while (good + 1 < bad) {
    const size_t trial = bad == cells.size() ? std::min(2 * good, bad - 1) : (good + bad) / 2;
    (IsAsClear(costs, cells.first(trial + 1)) ? good : bad) = trial;
  }
  return good;
}

}  // namespace

std::vector<Point2> SimplifyToLegs(const CostGrid& costs, const CellPath& path) {
  std::vector<Point2> corners;
  for (size_t corner = 0; corner < path.size(); corner += EndOfLeg(costs, std::span(path).subspan(corner))) {
    corners.push_back(costs.layout().CentreOf(path[corner]));
  }
  return corners;
}

double LengthOf(std::span<const Point2> corners) {
  double metres = 0;
  for (size_t i = 1; i < corners.size(); ++i) metres += (corners[i] - corners[i - 1]).norm();
  return metres;
}

Point2 PointAlong(std::span<const Point2> corners, double metres) {
  if (metres <= 0) return corners.front();
  for (size_t i = 1; i < corners.size(); ++i) {
    const Point2 leg = corners[i] - corners[i - 1];
    if (metres < leg.norm()) return corners[i - 1] + leg.normalized() * metres;
    metres -= leg.norm();
  }
  return corners.back();
}

double ProgressAlong(std::span<const Point2> corners, const Point2& point, double from_m, double to_m) {
  double best_m = from_m;
  double best_gap_m = std::numeric_limits<double>::infinity();
  double leg_start_m = 0;
  for (size_t i = 1; i < corners.size() && leg_start_m <= to_m; ++i) {
    const Point2 direction = (corners[i] - corners[i - 1]).normalized();
    const double length_m = (corners[i] - corners[i - 1]).norm();
    const double first_m = std::max(0.0, from_m - leg_start_m);
    const double last_m = std::min(length_m, to_m - leg_start_m);
    if (first_m <= last_m) {
      const double along_m = std::clamp((point - corners[i - 1]).dot(direction), first_m, last_m);
      const double gap_m = (corners[i - 1] + direction * along_m - point).norm();
      if (gap_m < best_gap_m) {
        best_gap_m = gap_m;
        best_m = leg_start_m + along_m;
      }
    }
    leg_start_m += length_m;
  }
  return best_m;
}

}  // namespace covey
