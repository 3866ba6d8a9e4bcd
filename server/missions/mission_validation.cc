// What a mission must be for the queue to take it.
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>

#include "server/missions/mission_queue.h"
#include "shared/geometry/zone.h"
#include "shared/messages/names.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMaxCorners = 1000;
constexpr size_t kMaxZoneCorners = 256;  // In all. They must fit a directive.
constexpr size_t kMaxDestinations = 1000;
constexpr double kMaxWallDistanceM = 10;
constexpr double kMaxDistanceM = 1e6;

absl::Status ValidateArea(const Polygon& area, const std::string& name) {
  if (area.size() < 3 || area.size() > kMaxCorners) {
    return absl::InvalidArgumentError(
        absl::StrCat(name, " needs from 3 to ", kMaxCorners, " corners, and this one has ", area.size()));
  }
  for (size_t i = 0; i < area.size(); ++i) {
    if (!area[i].allFinite() || area[i].norm() > kMaxDistanceM) {
      return absl::InvalidArgumentError(
          absl::StrCat("corner ", i + 1, " of ", name, " must be finite and within 1,000 km of the origin"));
    }
  }
  if (!EnclosesArea(area)) {
    return absl::InvalidArgumentError(name + " encloses no area; list its corners in order around it");
  }
  return absl::OkStatus();
}

absl::Status ValidateKeepOut(const MissionSpec& spec) {
  size_t corners = 0;
  for (size_t i = 0; i < spec.keep_out.size(); ++i) {
    COVEY_RETURN_IF_ERROR(ValidateArea(spec.keep_out[i], absl::StrCat("keep-out zone ", i + 1)));
    corners += spec.keep_out[i].size();
  }
  if (corners > kMaxZoneCorners) {
    return absl::InvalidArgumentError(
        absl::StrCat("the keep-out zones have ", corners, " corners in all; the limit is ", kMaxZoneCorners));
  }
  if (corners > 0 && spec.task == Task::kFollowWall) {
    return absl::InvalidArgumentError("a wall follower uses no map, so it cannot keep out of zones; leave them out");
  }
  return absl::OkStatus();
}

absl::Status ValidateCoverage(const MissionSpec& spec) {
  if ((spec.coverage_m2 || spec.coverage_share) && spec.task != Task::kExplore) {
    return absl::InvalidArgumentError("only an explore mission takes a coverage target");
  }
  if (spec.coverage_m2 && !(*spec.coverage_m2 > 0 && std::isfinite(*spec.coverage_m2))) {
    return absl::InvalidArgumentError("the area to cover must be a positive number of square metres");
  }
  if (spec.coverage_share && !(*spec.coverage_share > 0 && *spec.coverage_share <= 1)) {
    return absl::InvalidArgumentError("the share to cover must be above 0 and at most 1");
  }
  return absl::OkStatus();
}

absl::Status ValidateDestinations(const MissionSpec& spec) {
  const size_t fewest = spec.task == Task::kPatrol ? 2 : 1;
  if (spec.destinations.size() < fewest || spec.destinations.size() > kMaxDestinations) {
    return absl::InvalidArgumentError(
        absl::StrCat("a ", NameOf(spec.task), " mission needs from ", fewest, " to ", kMaxDestinations, " goals"));
  }
  for (size_t i = 0; i < spec.destinations.size(); ++i) {
    const Destination& goal = spec.destinations[i];
    const auto refuse = [&](const char* why) { return absl::InvalidArgumentError(absl::StrCat("goal ", i + 1, why)); };
    if (!(goal.position.norm() <= kMaxDistanceM) || !std::isfinite(goal.yaw.value_or(0))) {
      return refuse(" must be finite and within 1,000 km of the origin");
    }
    if (!spec.boundary.empty() && !Contains(spec.boundary, goal.position)) {
      return refuse(" is outside the boundary; move one or the other");
    }
    if (std::ranges::any_of(spec.keep_out, [&](const Polygon& zone) { return Contains(zone, goal.position); })) {
      return refuse(" is in a keep-out zone; move one or the other");
    }
    if (goal.robot.empty()) continue;
    if (spec.task == Task::kPatrol && i > 0) return refuse(" names a robot; a patrol has one, named by its first goal");
    if (std::ranges::count(spec.destinations, goal.robot, &Destination::robot) > 1) {
      return refuse(" is for a robot that has another; submit a mission for each, and they run in turn");
    }
    if (!spec.robots.empty() && std::ranges::count(spec.robots, goal.robot) == 0) {
      return refuse(" is for a robot that is not among the mission's; add it to them");
    }
  }
  return absl::OkStatus();
}

absl::Status ValidateTask(const MissionSpec& spec) {
  if (spec.task != Task::kExplore && (spec.extend_only || !spec.save_as.empty())) {
    return absl::InvalidArgumentError("only an explore mission extends or saves a map");
  }
  if (spec.patrol.laps < 0) return absl::InvalidArgumentError("a patrol's laps must be 0, for no end, or more");
  if (spec.task == Task::kGoto || spec.task == Task::kPatrol) return ValidateDestinations(spec);
  if (!spec.destinations.empty()) return absl::InvalidArgumentError("only a goto mission or a patrol takes goals");
  if (spec.task != Task::kFollowWall) return absl::OkStatus();
  if (!spec.boundary.empty()) {
    return absl::InvalidArgumentError("a wall follower uses no map, so it cannot keep to a boundary; leave that out");
  }
  if (!(spec.wall.distance_m > 0 && spec.wall.distance_m <= kMaxWallDistanceM)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the distance from the wall must be above 0 and at most ", kMaxWallDistanceM, " m"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ValidateMission(const MissionSpec& spec) {
  if (!spec.boundary.empty()) COVEY_RETURN_IF_ERROR(ValidateArea(spec.boundary, "the boundary"));
  COVEY_RETURN_IF_ERROR(ValidateKeepOut(spec));
  COVEY_RETURN_IF_ERROR(ValidateCoverage(spec));
  COVEY_RETURN_IF_ERROR(ValidateTask(spec));
  if (spec.time_limit_s && (!std::isfinite(*spec.time_limit_s) || *spec.time_limit_s <= 0)) {
    return absl::InvalidArgumentError("the time limit must be a positive number of seconds");
  }
  return absl::OkStatus();
}

}  // namespace covey
