#include "agent/obstacles/vantage.h"

#include "agent/obstacles/lookout.h"
#include "shared/grid/distance_transform.h"
#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kLeastBeyondBlindM = 0.4;  // So that it sees the floor round the spot too.
constexpr double kMostBeyondBlindM = 1.3;
constexpr float kLongestStepBackM = 6;
constexpr float kCrampedCostM = 2;  // Of a place where the body cannot turn all the way round.
constexpr double kElbowRoomM = 0.06;

bool CanSee(const Ground& ground, const Point2& from, double height_m, const Point2& spot) {
  const double length_m = (spot - from).norm();
  return WalkRay(ground.layout(), from, spot, [&](Cell cell, double metres) {
    const Column column = ground.columns().ValueOr(cell, {});
    return column.voxels == 0 || column.highest_m < height_m * (1 - metres / length_m);
  });
}

}  // namespace

std::vector<Point2> FindVantage(const Ground& ground, const Grid<uint8_t>& barred, const Point2& position,
                                const Point2& spot, const RobotProfile& profile) {
  const GridLayout& layout = ground.layout();
  if (!layout.Contains(layout.CellAt(position))) return {};
  const double turning_m = profile.footprint.OuterRadius() + kElbowRoomM;
  const Inflation inflation{.blocked_m = profile.footprint.InnerRadius()};
  const Grid<float> clearance_m = DistanceTransform(barred, std::max(turning_m + kElbowRoomM, inflation.Reach()));
  const CostGrid costs = Inflate(clearance_m, inflation);
  const CostField field = CostField::Flood(costs, layout.CellAt(position), kLongestStepBackM);

  const double blind_m = BlindRadius(profile);
  const double height_m = profile.cameras.front().mount.position.z();
  float best_m = kUnreachable;
  Cell best;
  ForCellsWithin(layout, spot, blind_m + kMostBeyondBlindM, [&](Cell cell) {
    const float cost_m = field.CostTo(cell) + (clearance_m[cell] < turning_m ? kCrampedCostM : 0);
    const Point2 place = layout.CentreOf(cell);
    if (cost_m >= best_m || (place - spot).norm() < blind_m + kLeastBeyondBlindM) return;
    if (!CanSee(ground, place, height_m, spot)) return;
    best_m = cost_m;
    best = cell;
  });
  return best_m == kUnreachable ? std::vector<Point2>() : SimplifyToLegs(costs, field.PathTo(best));
}

}  // namespace covey
