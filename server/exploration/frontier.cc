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
  // Most unknown space is so open that a straight line into it is long enough.
  for (const Cell side : kSides) {
    size_t length = 0;
    for (Cell next = cell + side; terrain.At(next) == Occupancy::kUnknown; next = next + side) {
      if (++length >= wanted) return true;
    }
  }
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

// Points in bands as high as the radius of a search, each sorted by x.
class Bands {
 public:
  Bands(std::span<const Point2> by_x, double radius_m) : radius_m_(radius_m) {
    if (by_x.empty()) return;
    bottom_m_ = std::ranges::min(by_x, {}, [](const Point2& point) { return point.y(); }).y();
    for (const Point2& point : by_x) {
      const auto band = static_cast<size_t>(BandOf(point));
      if (band >= bands_.size()) bands_.resize(band + 1);
      bands_[band].push_back(point);
    }
  }

  // Climbs from `mode` to where the points are densest.
  Point2 ShiftToMode(Point2 mode) const {
    for (int shift = 0; shift < kMaxShifts; ++shift) {
      Point2 sum = Point2::Zero();
      int count = 0;
      const int middle = BandOf(mode);
      for (int band = std::max(middle - 1, 0); band <= middle + 1 && band < std::ssize(bands_); ++band) {
        const std::vector<Point2>& row = bands_[band];
        auto point = std::ranges::lower_bound(row, mode.x() - radius_m_, {}, [](const Point2& p) { return p.x(); });
        for (; point != row.end() && point->x() <= mode.x() + radius_m_; ++point) {
          if ((*point - mode).squaredNorm() > radius_m_ * radius_m_) continue;
          sum += *point - mode;
          ++count;
        }
      }
      if (sum.norm() <= kSettledM * count) break;
      mode += sum / count;
    }
    return mode;
  }

 private:
  int BandOf(const Point2& point) const { return FloorToInt((point.y() - bottom_m_) / radius_m_); }

  double radius_m_;
  double bottom_m_ = 0;
  std::vector<std::vector<Point2>> bands_;
};

// The first of `frontiers` whose centre is within `radius_m` of `mode`, or their number. `by_x` indexes their centres.
size_t FrontierAt(const Point2& mode, double radius_m, std::span<const Frontier> frontiers,
                  const std::multimap<double, size_t>& by_x) {
  size_t first = frontiers.size();
  for (auto entry = by_x.lower_bound(mode.x() - radius_m); entry != by_x.end() && entry->first <= mode.x() + radius_m;
       ++entry) {
    if ((frontiers[entry->second].centre - mode).squaredNorm() < radius_m * radius_m) {
      first = std::min(first, entry->second);
    }
  }
  return first;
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
  const Bands bands(points, radius_m);
  std::vector<Frontier> frontiers;
  std::multimap<double, size_t> frontiers_by_x;
  for (const Point2& point : points) {
    const auto [bin, is_new] = frontier_of_bin.try_emplace(bins.CellAt(point));
    if (is_new) {
      const Point2 mode = bands.ShiftToMode(point);
      bin->second = FrontierAt(mode, radius_m, frontiers, frontiers_by_x);
      if (bin->second == frontiers.size()) {
        frontiers_by_x.emplace(mode.x(), frontiers.size());
        frontiers.push_back({.centre = mode});
      }
    }
    frontiers[bin->second].points.push_back(point);
  }
  for (Frontier& frontier : frontiers) {
    std::ranges::stable_sort(frontier.points, {}, [&](const Point2& p) { return (p - frontier.centre).squaredNorm(); });
  }
  return frontiers;
}

}  // namespace covey
