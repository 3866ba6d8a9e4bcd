#include "agent/car/car_map.h"

#include <algorithm>
#include <utility>

#include "shared/grid/distance_transform.h"

namespace covey {
namespace {

constexpr double kComfortLengths = 0.35;
constexpr double kPeakDiscomfort = 4;
constexpr double kSqueezeCells = 2;  // A gap with less to spare each side can seldom be lined up with.
constexpr double kSqueezeDiscomfort = 15;
constexpr double kDiscsInAWidth = 1.75;

// Between the centres of the four nearest cells.
double Interpolated(const Grid<float>& grid, const Point2& point) {
  const Point2 place = (point - grid.layout().origin) / grid.layout().resolution_m - Point2(0.5, 0.5);
  const Cell cell{FloorToInt(place.x()), FloorToInt(place.y())};
  if (cell.x < 0 || cell.y < 0 || cell.x + 1 >= grid.width() || cell.y + 1 >= grid.height()) return 0;
  const double across = place.x() - cell.x;
  const double below = grid[cell] + across * (grid[cell + Cell{1, 0}] - grid[cell]);
  const double above = grid[cell + Cell{0, 1}] + across * (grid[cell + Cell{1, 1}] - grid[cell + Cell{0, 1}]);
  return below + (place.y() - cell.y) * (above - below);
}

}  // namespace

CarMap::CarMap(const OccupancyGrid& floor, CarShape car) : car_(std::move(car)) {
  const Point2 size = car_.high - car_.low;
  const int discs = static_cast<int>(std::ceil(kDiscsInAWidth * size.x() / size.y()));
  disc_radius_m_ = disc_depth_m_ = std::hypot(size.x() / discs, size.y()) / 2;
  for (int i = 0; i < discs; ++i) {
    discs_.emplace_back(car_.low + Point2(size.x() * (i + 0.5) / discs, size.y() / 2));
    disc_depth_m_ = std::min(disc_depth_m_, -car_.footprint.DistanceTo(discs_.back()));
  }
  centre_depth_m_ = -car_.footprint.DistanceTo(car_.centre);

  const double reach_m = disc_radius_m_ + kComfortLengths * car_.length_m();
  to_obstacle_m_ = DistanceToOccupied(floor, reach_m);
  Grid<uint8_t> unseen(floor.layout());
  std::ranges::transform(floor.cells(), unseen.cells().begin(),
                         [](Occupancy cell) { return cell != Occupancy::kFree; });
  to_unseen_m_ = DistanceTransform(unseen, disc_radius_m_ + 3 * car_.cell_m());

  // A coarse cell is as good as the best of its four, so that it shuts no way that is open.
  const GridLayout& fine = floor.layout();
  centre_costs_ = CostGrid({fine.origin, 2 * fine.resolution_m, fine.width / 2, fine.height / 2});
  for (int y = 0; y < centre_costs_.height(); ++y) {
    for (int x = 0; x < centre_costs_.width(); ++x) {
      const float clearance_m = std::max({to_obstacle_m_[{2 * x, 2 * y}], to_obstacle_m_[{2 * x + 1, 2 * y}],
                                          to_obstacle_m_[{2 * x, 2 * y + 1}], to_obstacle_m_[{2 * x + 1, 2 * y + 1}]});
      const bool is_squeeze = clearance_m < centre_depth_m_ + kSqueezeCells * fine.resolution_m;
      const auto cost =
          static_cast<uint8_t>(kCostPerMetre * (is_squeeze ? kSqueezeDiscomfort : DiscomfortOf(clearance_m)));
      centre_costs_[{x, y}] = clearance_m < centre_depth_m_ ? kBlocked : cost;
    }
  }
}

double CarMap::GapAt(const Pose2& pose, Avoid avoid, double limit_m) const {
  const Grid<float>& distances_m = DistancesTo(avoid);
  const double least_m = LeastAtDiscs(distances_m, pose);
  if (least_m - disc_radius_m_ >= limit_m) return limit_m;
  if (least_m < disc_depth_m_) return 0;

  // Along the outline, in strides as long as the distance that is to spare.
  const double least_stride_m = distances_m.layout().resolution_m;
  Point2 from = pose * car_.footprint.corners.back();
  for (const Point2& corner : car_.footprint.corners) {
    const Point2 edge = pose * corner - from;
    const double length_m = edge.norm();
    for (double along_m = 0; along_m < length_m;) {
      const double gap_m = Interpolated(distances_m, from + edge * (along_m / length_m));
      limit_m = std::min(limit_m, gap_m);
      along_m += std::max(least_stride_m, gap_m - limit_m);
    }
    from += edge;
  }
  return limit_m;
}

double CarMap::DistanceAt(const Point2& point, Avoid avoid) const { return Interpolated(DistancesTo(avoid), point); }

bool CarMap::HasRoomAt(const Point2& point, Avoid avoid) const { return DistanceAt(point, avoid) >= centre_depth_m_; }

double CarMap::DiscomfortAt(const Pose2& pose) const { return DiscomfortOf(LeastAtDiscs(to_obstacle_m_, pose)); }

double CarMap::LeastAtDiscs(const Grid<float>& distances_m, const Pose2& pose) const {
  double least_m = Interpolated(distances_m, pose * discs_.front());
  for (size_t i = 1; i < discs_.size(); ++i) least_m = std::min(least_m, Interpolated(distances_m, pose * discs_[i]));
  return least_m;
}

double CarMap::DiscomfortOf(double clearance_m) const {
  const double lack = std::clamp(1 - (clearance_m - disc_radius_m_) / (kComfortLengths * car_.length_m()), 0.0, 1.0);
  return kPeakDiscomfort * lack * lack;
}

}  // namespace covey
