#include "server/exploration/frontier.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <map>

namespace covey {
namespace {

constexpr std::array<Cell, 4> kSides = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
constexpr int kMaxShifts = 10;
constexpr double kSettledM = 0.02;

// Whether the unknown space that touches `cell` has `wanted` cells.
bool TouchesUnknown(Cell cell, size_t wanted, const Terrain& terrain) {
  const auto is_unknown = [&](Cell side) { return terrain.At(cell + side) == Occupancy::kUnknown; };
  if (std::ranges::none_of(kSides, is_unknown)) return false;
  // It wraps round, which can only undercount a patch that is metres long and a cell or two wide.
  constexpr int kWindowCells = 64;
  std::bitset<size_t{kWindowCells} * kWindowCells> seen;
  std::vector<Cell> found = {cell};
  found.reserve(wanted + kSides.size());
  for (size_t next = 0; next < found.size() && found.size() <= wanted; ++next) {
    for (const Cell side : kSides) {
      const Cell beside = found[next] + side;
      auto is_seen = seen[(beside.y & (kWindowCells - 1)) * kWindowCells + (beside.x & (kWindowCells - 1))];
      if (is_seen || terrain.At(beside) != Occupancy::kUnknown) continue;
      is_seen = true;
      found.push_back(beside);
    }
  }
  return found.size() > wanted;
}

// Climbs from `mode` to where `by_x`, which is sorted by x, is densest.
Point2 ShiftToMode(Point2 mode, std::span<const Point2> by_x, double radius_m) {
  for (int shift = 0; shift < kMaxShifts; ++shift) {
    Point2 sum = Point2::Zero();
    int count = 0;
    auto point = std::ranges::lower_bound(by_x, mode.x() - radius_m, {}, [](const Point2& p) { return p.x(); });
    for (; point != by_x.end() && point->x() <= mode.x() + radius_m; ++point) {
      if ((*point - mode).squaredNorm() > radius_m * radius_m) continue;
      sum += *point - mode;
      ++count;
    }
    if (sum.norm() <= kSettledM * count) break;
    mode += sum / count;
  }
  return mode;
}

}  // namespace

void FrontierOptions::Declare(const OptionTable& table) {
  table.Add("min_opening_m", min_opening_m, 0.05, 0.8, "A narrower opening is a hole in a wall, not a way in.");
  table.Add("min_unknown_m2", min_unknown_m2, 0, 1, "A smaller patch of unknown space is not worth a visit.");
  table.Add("cluster_radius_m", cluster_radius_m, 0.1, 10, "The radius of the mean shift that groups frontier points.");
  table.Add("peep_range_m", peep_range_m, 0, 1000, "How far a robot goes to look into a gap too narrow to enter.");
}

bool IsFrontier(Cell cell, const Terrain& terrain, const FrontierOptions& options) {
  if (terrain.BoundedRoomAt(cell) < options.min_opening_m / 2) return false;
  const double cell_m = terrain.layout().resolution_m;
  return TouchesUnknown(cell, static_cast<size_t>(options.min_unknown_m2 / (cell_m * cell_m)), terrain);
}

std::optional<Cell> FrontierIn(const Disc& disc, const Terrain& terrain, const FrontierOptions& options) {
  const GridLayout& layout = terrain.layout();
  if (IsFrontier(layout.CellAt(disc.centre), terrain, options)) return layout.CellAt(disc.centre);
  std::optional<Cell> nearest;
  double nearest_m = disc.radius_m;
  ForEachCell(layout, disc, [&](Cell cell) {
    const double metres = (layout.CentreOf(cell) - disc.centre).norm();
    if (metres >= nearest_m || !IsFrontier(cell, terrain, options)) return;
    nearest = cell;
    nearest_m = metres;
  });
  return nearest;
}

std::vector<Frontier> ClusterFrontiers(std::vector<Point2> points, const FrontierOptions& options) {
  const double radius_m = options.cluster_radius_m;
  std::ranges::stable_sort(points, {}, [](const Point2& point) { return point.x(); });
  // Points this close together climb to the same mode, so one climbs for all.
  const GridLayout bins{.resolution_m = radius_m / 2};
  std::map<Cell, size_t> frontier_of_bin;
  std::vector<Frontier> frontiers;
  for (const Point2& point : points) {
    const auto [bin, is_new] = frontier_of_bin.try_emplace(bins.CellAt(point));
    if (is_new) {
      const Point2 mode = ShiftToMode(point, points, radius_m);
      const auto is_same = [&](const Frontier& other) {
        return (other.centre - mode).squaredNorm() < radius_m * radius_m;
      };
      bin->second = std::ranges::find_if(frontiers, is_same) - frontiers.begin();
      if (bin->second == frontiers.size()) frontiers.push_back({.centre = mode});
    }
    frontiers[bin->second].points.push_back(point);
  }
  for (Frontier& frontier : frontiers) {
    std::ranges::stable_sort(frontier.points, {}, [&](const Point2& p) { return (p - frontier.centre).squaredNorm(); });
  }
  return frontiers;
}

}  // namespace covey
