#include "server/missions/way_home.h"

#include "server/missions/known_floor.h"
#include "server/routing/way.h"
#include "server/traffic/keep_out.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kDetourAllowance = 1.3;  // For traffic, and doors that have shut.
constexpr double kMeasureEveryM = 2;
constexpr double kWayOverDistance = 2;  // A guess, for when the map shows no way at all.

}  // namespace

bool WayHome::IsTimeToTurnBack(const Member& member, const AnchoredPoint& home, double reserve,
                               const std::vector<Polygon>& zones, Mapper& mapper, std::vector<Job>& jobs) {
  const double spare = member.status->battery.value_or(1) - reserve;
  if (spare <= 0) return true;
  const double per_metre = member.battery.per_metre() * kDetourAllowance;
  if (per_metre == 0 || last_->measuring || mapper.frames().MapOf(home) != member.placement->map) return false;

  const Point2 place = mapper.frames().Resolve(home);
  double at_most_m = kWayOverDistance * (place - member.map_from_body().position()).norm();
  if (last_->length_m && last_->boot == member.hello.boot) {
    const double since_m = member.status->distance_m - last_->driven_m;
    at_most_m = *last_->length_m + since_m;
    if (at_most_m * per_metre < spare) return false;
    if (since_m < kMeasureEveryM) return true;
  }
  jobs.push_back(Measure(member, place, at_most_m, zones, mapper));
  return false;
}

Job WayHome::Measure(const Member& member, const Point2& home, double at_most_m, const std::vector<Polygon>& zones,
                     Mapper& mapper) {
  *last_ = {.boot = member.hello.boot, .driven_m = member.status->distance_m, .measuring = true};
  auto run = [robot = TravellerOf(member), map = mapper.Snapshot(member.placement->map), home, at_most_m, zones,
              last = last_]() -> Completion {
    const auto known = KnownFloorOf(*map, {{robot.position(), robot.radius_m()}, {home, robot.radius_m()}});
    const Way way = FindWay({.goal = home}, robot, {&robot, 1}, *WithKeepOut(known, zones));
    return [last, length_m = way.route.empty() ? at_most_m : LengthOf(way.route)] {
      last->length_m = length_m;
      last->measuring = false;
    };
  };
  return {.kind = "way_home", .run = std::move(run)};
}

}  // namespace covey
