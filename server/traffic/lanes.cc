#include "server/traffic/lanes.h"

#include <algorithm>

#include "shared/grid/ray.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kLaneStepM = 0.1;
constexpr double kApproachM = 1.5;    // A robot decides this far before a lane...
constexpr double kApproachS = 1.5;    // ...and this long before that.
constexpr double kForesightM = 4;     // Before that again, it may still take another way.
constexpr double kRoomToPassM = 0.4;  // Over the width of the two bodies.
constexpr double kOncomingCosine = -0.3;
constexpr double kShortestBayM = 0.65;  // A shorter stretch that is wider is a hole in the wall as drawn.
constexpr double kInsideM = 0.25;
constexpr double kComingOutS = 2;  // For the first to get clear of the lane's end.
constexpr double kDeadHeatS = 0.3;
constexpr double kMergeS = 3;
constexpr double kOverlapM = 0.05;  // Two robots that overlap by less, along their way, fall into file by themselves.
constexpr double kCrawlMps = 0.05;

double SecondsFor(double metres, const Traveller& robot) {
  return metres / std::max(robot.capabilities.max_speed_mps, kCrawlMps);
}

double ApproachOf(const Traveller& robot) {
  return robot.radius_m() + kApproachM + kApproachS * robot.capabilities.max_speed_mps;
}

double WidthToPass(const Traveller& one, const Traveller& other) {
  return 2 * (one.capabilities.footprint.InnerRadius() + other.capabilities.footprint.InnerRadius()) + kRoomToPassM;
}

double MetresToWall(const Point2& place, const Point2& direction, double limit_m, const OccupancyGrid& map) {
  double wall_m = limit_m;
  WalkRay(map.layout(), place, place + direction * limit_m, [&](Cell cell, double along_m) {
    if (map.ValueOr(cell, Occupancy::kUnknown) == Occupancy::kOccupied) wall_m = along_m;
    return wall_m == limit_m;
  });
  return wall_m;
}

// Measures aslant too, since a route need not cross a doorway squarely.
bool IsNarrowerThan(double width_m, const Point2& place, const Point2& heading, const OccupancyGrid& map) {
  return std::ranges::any_of(std::initializer_list<double>{90, 70, 110, 50, 130}, [&](double degrees) {
    const Point2 across = UnitVector(Bearing(heading) + Radians(degrees));
    return MetresToWall(place, across, width_m, map) + MetresToWall(place, -across, width_m, map) < width_m;
  });
}

}  // namespace

bool Meeting::AreBothInside() const { return own_m < kInsideM && others_m < kInsideM; }

Point2 HeadingAlong(std::span<const Point2> route, double metres) {
  return (PointAlong(route, metres + kLaneStepM) - PointAlong(route, metres - kLaneStepM)).normalized();
}

std::optional<Meeting> MeetingInLane(const Traveller& robot, const Traveller& other, const OccupancyGrid& map) {
  if (other.name == robot.name || other.route.size() < 2 || robot.route.size() < 2) return std::nullopt;
  const double width_m = WidthToPass(robot, other);
  const double route_m = LengthOf(robot.route);
  std::optional<Meeting> meeting;
  double own_m = 0;
  double limit_m = ApproachOf(robot) + kForesightM;
  while (own_m <= std::min(limit_m, route_m)) {
    const Point2 place = PointAlong(robot.route, own_m);
    const Point2 heading = HeadingAlong(robot.route, own_m);
    const double others_m = ProgressAlong(other.route, place, 0, HUGE_VAL);
    const double apart_m = (PointAlong(other.route, others_m) - place).norm() - width_m / 2;
    if (apart_m <= 0 && others_m > 0 && HeadingAlong(other.route, others_m).dot(heading) < kOncomingCosine &&
        IsNarrowerThan(width_m, place, heading, map)) {
      const double mouth_m = meeting ? meeting->own_m : own_m;
      meeting = {.own_m = mouth_m, .others_m = others_m, .length_m = own_m - mouth_m};
      limit_m = own_m + kShortestBayM;
    }
    own_m += std::max(kLaneStepM, apart_m);
  }
  return meeting;
}

double WaitAt(const Meeting& meeting, const Traveller& robot, const Traveller& other) {
  return SecondsFor(meeting.others_m + meeting.length_m, other) + kComingOutS - SecondsFor(meeting.own_m, robot);
}

// Two robots measure one lane a little differently, so in a dead heat each takes itself for the later.
double LeadAt(const Meeting& meeting, const Traveller& robot, const Traveller& other) {
  return SecondsFor(meeting.others_m, other) - SecondsFor(meeting.own_m, robot) - kDeadHeatS;
}

bool IsAboutToEnter(const Meeting& meeting, const Traveller& robot) { return meeting.own_m < ApproachOf(robot); }

bool MustWaitFor(const Traveller& other, const Traveller& robot, const OccupancyGrid& map) {
  const std::optional<Meeting> meeting = MeetingInLane(robot, other, map);
  return meeting && !meeting->AreBothInside() && IsAboutToEnter(*meeting, robot) &&
         LeadAt(*meeting, robot, other) < 0 && WaitAt(*meeting, robot, other) > 0;
}

bool MustFallInBehind(const Traveller& other, const Traveller& robot, const OccupancyGrid& map) {
  if (other.name == robot.name || other.route.size() < 2 || robot.route.size() < 2) return false;
  const double ahead_m = std::min(LengthOf(robot.route), kMergeS * robot.capabilities.max_speed_mps);
  if (Distance(robot.map_from_body, other.map_from_body) > 2 * ahead_m) return false;
  const double width_m = WidthToPass(robot, other);
  for (int step = 0; step * kLaneStepM < ahead_m; ++step) {
    const double own_m = step * kLaneStepM;
    const Point2 place = PointAlong(robot.route, own_m);
    const Point2 heading = HeadingAlong(robot.route, own_m);
    if (!IsNarrowerThan(width_m, place, heading, map)) continue;
    const double others_m = ProgressAlong(other.route, place, 0, 2 * ahead_m);
    const bool shares_it = others_m > 0 && (PointAlong(other.route, others_m) - place).norm() < width_m / 2 &&
                           HeadingAlong(other.route, others_m).dot(heading) > 0;
    const double behind_m = (place - robot.position()).norm() - (place - other.position()).norm();
    return shares_it && behind_m > 0 && behind_m < robot.radius_m() + other.radius_m() - kOverlapM;
  }
  return false;
}

}  // namespace covey
