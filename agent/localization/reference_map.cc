#include "agent/localization/reference_map.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "shared/grid/ray.h"

namespace covey {
namespace {

constexpr double kFieldCellM = 0.05;

// Points on each side of a free cell that is not against another. Maps often leave a solid thing unknown, with no
// outline, so the edge of the unknown counts too.
SurfacePoints EdgesOfFloor(const FloorPlan& plan) {
  constexpr double kWidestSpacingM = 0.101;
  const GridLayout& layout = plan.grid.layout();
  const Pose2 map_from_grid = plan.map_from_grid();
  const int per_side = static_cast<int>(std::ceil(layout.resolution_m / kWidestSpacingM));
  SurfacePoints points;
  for (size_t index = 0; index < layout.size(); ++index) {
    if (plan.grid.cells()[index] != Occupancy::kFree) continue;
    const Cell cell = layout.CellOf(index);
    for (const Cell side : {Cell{1, 0}, Cell{-1, 0}, Cell{0, 1}, Cell{0, -1}}) {
      if (plan.grid.ValueOr(cell + side, Occupancy::kUnknown) == Occupancy::kFree) continue;
      const Point2 outward(side.x, side.y);
      for (int i = 0; i < per_side; ++i) {
        const Point2 offset = outward / 2 + Perpendicular(outward) * ((i + 0.5) / per_side - 0.5);
        const Point2 position = layout.CentreOf(cell) + offset * layout.resolution_m;
        points.push_back(map_from_grid * SurfacePoint{position.cast<float>(), -outward.cast<float>()});
      }
    }
  }
  return points;
}

}  // namespace

ReferenceMap::ReferenceMap(std::shared_ptr<const FloorPlan> plan)
    : plan_(std::move(plan)), surfaces_(EdgesOfFloor(*plan_)) {
  constexpr int kReach = static_cast<int>(kFieldReachM / kFieldCellM);
  GridLayout layout = LayoutAround(*plan_, kFieldCellM);
  layout = {layout.origin - Point2::Constant(kReach * kFieldCellM), kFieldCellM, layout.width + 2 * kReach,
            layout.height + 2 * kReach};
  field_ = Grid<uint8_t>(layout, kFieldReachCm);
  for (const SurfacePoint& point : surfaces_.points()) {
    const Point2 position = point.position.cast<double>();
    const Cell centre = layout.CellAt(position);
    for (int y = centre.y - kReach; y <= centre.y + kReach; ++y) {
      for (int x = centre.x - kReach; x <= centre.x + kReach; ++x) {
        if (!layout.Contains({x, y})) continue;
        const double centimetres = 100 * (layout.CentreOf({x, y}) - position).norm();
        field_[{x, y}] = std::min(field_[{x, y}], static_cast<uint8_t>(centimetres));
      }
    }
  }
}

Tally ReferenceMap::Weigh(std::span<const SightLine> lines, const Pose2& map_from_lines, double most_cost,
                          bool may_stretch) const {
  constexpr double kOnCm = 10;
  constexpr double kOffCm = 22;
  constexpr double kSilenceWeight = 0.5;  // Glass and dark walls give no return either.
  constexpr double kRigidM = 3;
  const double stretch_cm_per_m = may_stretch ? 2.5 : 0;
  Tally tally;
  for (const SightLine& line : lines) {
    const Point2 end = map_from_lines * line.to;
    const double slack_cm = std::clamp(stretch_cm_per_m * (line.to.norm() - kRigidM), 0.0, kFieldReachCm - kOffCm);
    if (PassesThroughWall(map_from_lines * line.from, end)) {
      tally.through += line.hit ? 1 : kSilenceWeight;
    } else if (line.hit) {
      const double off = std::clamp((CentimetresFromSurface(end) - slack_cm - kOnCm) / (kOffCm - kOnCm), 0.0, 1.0);
      tally.on += 1 - off;
      (off == 1 && plan_->At(end) == Occupancy::kUnknown ? tally.off_map : tally.short_of) += off;
    }
    if (tally.cost() > most_cost) break;
  }
  return tally;
}

// The lines to each side must be blocked too, so that one which grazes a wall that is drawn a cell or two proud is not.
bool ReferenceMap::PassesThroughWall(const Point2& from, const Point2& to) const {
  constexpr std::array<double, 5> kAsidesM{0, 0.08, -0.08, 0.16, -0.16};
  constexpr double kShortOfEndM = 0.4;
  const Pose2 grid_from_map(0, 0, -plan_->yaw);
  const Point2 direction = (to - from).normalized();
  const auto is_clear = [&](double aside_m) {
    const Point2 shift = Perpendicular(direction) * aside_m;
    return WalkRay(plan_->grid.layout(), grid_from_map * Point2(from + shift),
                   grid_from_map * Point2(to - direction * kShortOfEndM + shift), [&](Cell cell, double) {
                     return plan_->grid.ValueOr(cell, Occupancy::kUnknown) != Occupancy::kOccupied;
                   });
  };
  return (to - from).norm() > kShortOfEndM && std::ranges::none_of(kAsidesM, is_clear);
}

}  // namespace covey
