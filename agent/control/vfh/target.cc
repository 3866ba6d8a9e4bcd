#include "agent/control/vfh/target.h"

#include <algorithm>
#include <cmath>

#include "agent/control/local/pursuit.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kTargetStepM = 0.1;
constexpr double kNearestTargetM = 0.3;
constexpr double kNarrowTargetM = 0.18;
constexpr double kAtEntranceM = 0.05;
constexpr double kOnPathM = 0.025;
constexpr double kLiningUpM = 0.5;

// Whether the path between the two levels keeps to the straight line from `position`.
bool RunsStraight(std::span<const Point2> path, const Point2& position, double from_m, double to_m) {
  const Point2 end = PointAlong(path, to_m);
  for (int step = 1; from_m + step * kTargetStepM < to_m; ++step) {
    const Point2 place = PointAlong(path, from_m + step * kTargetStepM);
    if ((place - NearestOnSegment(place, position, end)).norm() > kOnPathM) return false;
  }
  return true;
}

bool HasRoom(const GapField& field, const Point2& from, const Point2& to, double gap_m) {
  const double room_m = field.outline().half_width_m() + gap_m;
  return std::ranges::none_of(field.points(), [&](const Point2& point) {
    return (point - NearestOnSegment(point, from, to)).squaredNorm() < room_m * room_m;
  });
}

}  // namespace

VfhTarget TargetOnPath(const LocalProblem& problem, double level_m, double window_m, const GapField& field,
                       double gap_m) {
  const std::span<const Point2> path = problem.path;
  const Point2& position = problem.motion.at_reply.local_from_body.position();
  // Were the target nearer than the nose, the nose would swing past the line.
  const double close_m = std::max(kNarrowTargetM, field.outline().half_size().x());
  double nearest_m = level_m + std::max(kNearestTargetM, close_m);
  double farthest_m = std::min(level_m + window_m, LengthOf(path) + kTargetStepM);
  double entrance_m = farthest_m;
  VfhTarget target;
  const auto narrow = std::ranges::find_if(problem.narrows, [&](const Narrow& next) { return level_m < next.to_m; });
  if (narrow != problem.narrows.end()) {
    entrance_m = std::max(narrow->from_m, level_m);
    farthest_m = std::min(farthest_m, entrance_m + close_m);
    nearest_m = entrance_m - level_m > kAtEntranceM ? std::min(nearest_m, entrance_m) : level_m + close_m;
    if (entrance_m - level_m < kLiningUpM) {
      const double lane_end_m = std::min(entrance_m + close_m, std::max(narrow->to_m, entrance_m + kTargetStepM));
      target.lane_bearing = Bearing(PointAlong(path, lane_end_m) - PointAlong(path, entrance_m));
    }
  }
  for (int step = 0; farthest_m - step * kTargetStepM > nearest_m; ++step) {
    const double along_m = farthest_m - step * kTargetStepM;
    target.point = PointAlong(path, along_m);
    if (RunsStraight(path, position, level_m, along_m)) return target;
    if (along_m <= entrance_m && HasRoom(field, position, target.point, gap_m)) return target;
  }
  target.point = PointAlong(path, nearest_m);
  return target;
}

VfhTarget TargetForCar(const LocalProblem& problem, double level_m, const CarGeometry& car) {
  const Pose2& pose = problem.motion.at_reply.local_from_body;
  const double gear = problem.in_reverse ? -1 : 1;
  const double aim_m = CarAimDistance(car);
  const Point2 last_leg = problem.path.back() - PointAlong(problem.path, LengthOf(problem.path) - kTargetStepM);
  const Point2 beyond = problem.end_yaw ? Point2(gear * UnitVector(*problem.end_yaw)) : last_leg.normalized();
  const Point2 offset = PointAlongOrBeyond(problem.path, level_m + aim_m, beyond) - pose.position();
  const double most = std::asin(aim_m / (2 * car.MinTurnRadius()));
  const double turn = std::clamp(Bearing(gear * pose.Unrotate(offset)), -most, most);
  return {pose * Point2(gear * aim_m * UnitVector(turn))};
}

}  // namespace covey
