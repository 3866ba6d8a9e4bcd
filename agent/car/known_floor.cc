#include "agent/car/known_floor.h"

#include <algorithm>

#include "agent/sensing/scan_geometry.h"
#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kMemoryLengths = 6;
constexpr double kBackUpLengths = 0.25;
constexpr double kLeftStartLengths = 0.75;
constexpr double kTrustedRimCells = 2.5;
constexpr double kEdgeWithinLengths = 0.5;
constexpr int kSlackCells = 32;  // The grid moves when the car is this far from its middle.

bool IsInView(const Scan& scan, const Point2& point_in_body) {
  return IsInSector(scan, scan.body_from_sensor.Unrotate(point_in_body - scan.body_from_sensor.position()));
}

// Calls `visit(cell, centre)` for the cells of a square about `pose`, with each centre in its frame.
template <typename Visitor>
void VisitCellsNear(const GridLayout& layout, const Pose2& pose, double reach_m, const Visitor& visit) {
  const Cell first = layout.CellAt(pose.position() - Point2::Constant(reach_m));
  const Cell last = layout.CellAt(pose.position() + Point2::Constant(reach_m));
  for (int y = std::max(0, first.y); y <= std::min(last.y, layout.height - 1); ++y) {
    for (int x = std::max(0, first.x); x <= std::min(last.x, layout.width - 1); ++x) {
      visit(Cell{x, y}, pose.Unrotate(layout.CentreOf({x, y}) - pose.position()));
    }
  }
}

}  // namespace

double MemoryRangeFor(const CarShape& car) {
  constexpr double kFarthestM = 40;  // Grids of this reach are made at every frame.
  return std::min(kMemoryLengths * std::max(car.length_m(), car.turn_radius_m), kFarthestM);
}

double BackUpDistanceFor(const CarShape& car) { return kBackUpLengths * car.length_m(); }

OccupancyGrid WindowOf(const OccupancyGrid& grid, Cell first, int side) {
  const GridLayout& whole = grid.layout();
  OccupancyGrid window({whole.origin + Point2(first.x, first.y) * whole.resolution_m, whole.resolution_m, side, side});
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) window[{x, y}] = grid.ValueOr(first + Cell{x, y}, Occupancy::kUnknown);
  }
  return window;
}

KnownFloor::KnownFloor(const RobotProfile& profile) : car_(profile), grid_({.resolution_m = car_.cell_m()}) {}

std::vector<Point2> KnownFloor::Update(const SensorFrame& frame, const Pose2& local_from_axle,
                                       std::span<const Point2> obstacles) {
  local_from_axle_ = local_from_axle;
  for (const Cell cell : occupied_) grid_[cell] = Occupancy::kUnknown;
  occupied_.clear();
  KeepAround(local_from_axle.position());
  MarkFree(local_from_axle, start_ ? 0 : kTrustedRimCells * car_.cell_m());
  start_ = start_.value_or(local_from_axle);
  has_left_start_ = has_left_start_ || (start_->Inverse() * local_from_axle).x() > kLeftStartLengths * car_.length_m();
  for (const Scan& scan : frame.scans) MarkSeen(scan);
  for (const Point2& point : obstacles) {
    const Cell cell = grid_.layout().CellAt(point);
    if (!grid_.layout().Contains(cell)) continue;
    grid_[cell] = Occupancy::kOccupied;
    occupied_.push_back(cell);
  }
  return BlindEdge(frame);
}

void KnownFloor::TrustBehindStart() {
  if (!start_ || has_left_start_) return;
  const Pose2 moved = start_->Inverse() * local_from_axle_;
  const double rim_m = kTrustedRimCells * car_.cell_m();
  if (moved.x() > rim_m || std::abs(moved.y()) > rim_m || std::abs(moved.yaw()) > rim_m / car_.length_m()) return;
  MarkFree(local_from_axle_ * Pose2(-BackUpDistanceFor(car_), 0, 0), rim_m);
}

void KnownFloor::KeepAround(const Point2& position) {
  const int half = static_cast<int>(MemoryRangeFor(car_) / car_.cell_m()) + kSlackCells;
  const Cell first = grid_.layout().CellAt(position) - Cell{half, half};
  if (grid_.width() == 0 || std::max(std::abs(first.x), std::abs(first.y)) >= kSlackCells) {
    grid_ = WindowOf(grid_, first, 2 * half);
  }
}

void KnownFloor::MarkFree(const Pose2& pose, double rim_m) {
  VisitCellsNear(grid_.layout(), pose, car_.footprint.OuterRadius() + rim_m, [&](Cell cell, const Point2& centre) {
    if (grid_[cell] == Occupancy::kUnknown && car_.footprint.DistanceTo(centre) < rim_m) grid_[cell] = Occupancy::kFree;
  });
}

void KnownFloor::MarkSeen(const Scan& scan) {
  const Pose2 local_from_sensor = local_from_axle_ * scan.body_from_sensor;
  // No farther than obstacles are remembered.
  const double reach_m = std::min(scan.range_max_m, MemoryRangeFor(car_) - car_.length_m());
  for (size_t beam = 0; beam < scan.ranges_m.size(); ++beam) {
    if (!scan.IsReturn(beam) && !scan.IsClear(beam)) continue;
    const Point2 end =
        local_from_sensor * Point2(UnitVector(scan.BeamAngle(beam)) * std::min(RangeOf(scan, beam), reach_m));
    WalkRay(grid_.layout(), local_from_sensor.position(), end, [&](Cell cell, double /*metres*/) {
      if (!grid_.layout().Contains(cell)) return false;
      grid_[cell] = Occupancy::kFree;
      return true;
    });
  }
}

std::vector<Point2> KnownFloor::BlindEdge(const SensorFrame& frame) const {
  const auto is_free = [&](Cell cell) { return grid_.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kFree; };
  const double reach_m = car_.footprint.OuterRadius() + kEdgeWithinLengths * car_.length_m();
  std::vector<Point2> edge;
  VisitCellsNear(grid_.layout(), local_from_axle_, reach_m, [&](Cell cell, const Point2& centre) {
    if (grid_[cell] != Occupancy::kUnknown) return;
    if (!is_free(cell + Cell{1, 0}) && !is_free(cell - Cell{1, 0}) && !is_free(cell + Cell{0, 1}) &&
        !is_free(cell - Cell{0, 1})) {
      return;
    }
    if (std::ranges::none_of(frame.scans, [&](const Scan& scan) { return IsInView(scan, centre); })) {
      edge.push_back(grid_.layout().CentreOf(cell));
    }
  });
  return edge;
}

}  // namespace covey
