#include "agent/car/cost_to_go.h"

#include <algorithm>
#include <limits>

namespace covey {
namespace {

constexpr double kYawMattersWithinRadii = 4;

}  // namespace

CostToGo::CostToGo(const CarMap& map, const CarTarget& target, double reverse_cost)
    : car_(&map.car()),
      target_(target),
      reverse_cost_(reverse_cost),
      field_(CostField::Flood(map.centre_costs(), map.centre_costs().layout().CellAt(target.position))),
      downhill_(field_.layout(), std::numeric_limits<float>::quiet_NaN()) {}

double CostToGo::From(const Pose2& pose) {
  const Point2 centre = pose * car_->centre;
  const Cell cell = field_.layout().CellAt(centre);
  if (!field_.Reaches(cell)) return kUnreachable;
  const double way_m = field_.CostTo(cell);
  const double radius_m = car_->turn_radius_m;
  const double distance_m = (target_.position - centre).norm();

  // What a turn adds to a long straight line.
  const auto detour_m = [&](double turn) { return radius_m * (turn - std::sin(turn)); };
  const double turn = distance_m < target_.tolerance_m ? 0 : std::abs(WrapAngle(Downhill(cell) - pose.yaw()));
  const double forwards_m = way_m + detour_m(turn);
  if (target_.IsPassedForwards() || !car_->can_reverse) return forwards_m;
  const double either_m = std::min(forwards_m, (way_m + detour_m(kPi - turn)) * reverse_cost_);
  if (!target_.yaw || distance_m > kYawMattersWithinRadii * radius_m) return either_m;
  return std::max(either_m, ReedsSheppDistance(pose.Inverse() * target_.PoseFor(*car_), radius_m));
}

double CostToGo::Downhill(Cell cell) {
  float& bearing = downhill_[cell];
  if (!std::isnan(bearing)) return bearing;
  Cell low = cell;
  for (double metres = 0; metres < car_->length_m(); metres += field_.layout().resolution_m) {
    const Cell from = low;
    for (int y = -1; y <= 1; ++y) {
      for (int x = -1; x <= 1; ++x) {
        if (field_.CostTo(from + Cell{x, y}) < field_.CostTo(low)) low = from + Cell{x, y};
      }
    }
  }
  bearing = static_cast<float>(std::atan2(low.y - cell.y, low.x - cell.x));
  return bearing;
}

}  // namespace covey
