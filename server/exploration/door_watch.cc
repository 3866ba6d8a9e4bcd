#include "server/exploration/door_watch.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "server/exploration/goals.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr int kMostDoorTrips = 3;  // To one door, so that a mission ends.
constexpr int kLeastTimesFramed = 2;
constexpr double kRoomBehindM = 0.9;  // To the middle of the unknown space that a door must hide.
constexpr double kRoomRadiusM = 0.5;
constexpr double kHiddenShare = 0.8;
constexpr double kDoorstepM = 0.25;
constexpr double kGlimpseRadiusM = 0.12;
constexpr double kNearGlimpseM = 0.45;
// While others explore, a robot must stay near where it may be needed, and leave most of the budget for the end.
constexpr double kIdleTripM = 8;
constexpr double kIdleBudgetShare = 0.25;
constexpr double kGlimpseBudgetShare = 2;  // A door that has been seen through is less of a guess.

bool IsExploring(const Round& round) {
  return std::ranges::any_of(round.scouts, [](const Scout& scout) { return scout.goal && scout.duty.target; });
}

bool HasFloorBy(const Point2& point, const Terrain& terrain) {
  return terrain.AreaOf(Occupancy::kFree, {point, kGlimpseRadiusM}) > 0;
}

double MetresBetween(const Scout& scout, const Door& door, const SubmapFrames& frames) {
  return (frames.Resolve(door.middle) - scout.robot.position()).norm();
}

}  // namespace

void DoorWatch::SetAside() {
  if (options_.look == DoorOptions::Look::kNone) return;
  NoteDoors(round_.glances, *round_.map, round_.now_s, round_.findings.doors);
  for (Door& door : round_.findings.doors) {
    if (door.trip) Review(door);
  }
}

void DoorWatch::Review(Door& door) {
  const auto scout = std::ranges::find_if(round_.scouts, [&](const Scout& one) {
    if (one.robot.name != door.trip->robot || !one.goal || one.duty.target) return false;
    return one.goal->route.back().in_submap == door.trip->stand.in_submap;
  });
  if (scout == round_.scouts.end()) return EndTrip(door);
  Traveller robot = scout->robot;
  robot.route = RemainderOf(ResolveGoal(frames_, *scout->goal).route, robot.position());
  door.trip->left_m = LengthOf(robot.route);
  AnchoredGoal goal = *std::exchange(scout->goal, std::nullopt);

  const bool has_ended = scout->goal_state == GoalState::kReached || scout->goal_state == GoalState::kFailed;
  if ((has_ended && scout->keyframes_in) || round_.now_s > scout->duty.deadline_s) {
    door.seen_s = round_.now_s;
    door.is_overdue = false;
    door.glimpse.reset();
  }
  if (!WantsALook(door) && !IsExploring(round_)) door.visited_s = round_.now_s;
  if (!WantsALook(door) || IsRouteCut(robot, round_.survey.terrain)) return EndTrip(door);
  held_.push_back({&door, &*scout, std::move(goal), std::move(robot.route)});
}

// A trip is charged in full when it begins. One that finds a framed door open is free.
void DoorWatch::EndTrip(Door& door) const {
  door.driven_m = door.times_framed >= kLeastTimesFramed && !HidesARoom(door) ? 0 : door.driven_m - door.trip->left_m;
  door.trip.reset();
}

bool DoorWatch::HidesARoom(const Door& door) const {
  const Disc room{door.PoseIn(frames_) * Point2(-kRoomBehindM, 0), kRoomRadiusM};
  return (round_.boundary.empty() || SignedDistance(round_.boundary, room.centre) < 0) &&
         round_.survey.terrain.AreaOf(Occupancy::kUnknown, room) >= kHiddenShare * kPi * kRoomRadiusM * kRoomRadiusM;
}

bool DoorWatch::WantsALook(const Door& door) const {
  if (door.glimpse && HasFloorBy(frames_.Resolve(*door.glimpse), round_.survey.terrain)) return true;
  const bool is_suspect = options_.look == DoorOptions::Look::kAll || door.times_framed >= kLeastTimesFramed;
  return is_suspect && door.is_overdue && HidesARoom(door);
}

// A glimpse waits until exploring is over, since the door may prove to be open enough as it is.
bool DoorWatch::IsAffordable(const Door& door, bool is_exploring) const {
  if (!is_exploring) return spent_m_ < (door.glimpse ? kGlimpseBudgetShare : 1) * options_.budget_m;
  return !door.glimpse && !door.is_put_off && spent_m_ < kIdleBudgetShare * options_.budget_m;
}

void DoorWatch::Send() {
  for (Held& held : held_) {
    if (!NeedsGoal(*held.scout)) {
      EndTrip(*held.door);
      continue;
    }
    held.scout->goal = std::move(held.goal);
    held.scout->robot.route = std::move(held.route);
  }
  const bool is_exploring = IsExploring(round_);
  for (Door& door : round_.findings.doors) {
    // The looks themselves make no door overdue, or they would never end.
    if (is_exploring && !door.visited_s && round_.now_s > door.seen_s + options_.after_s) door.is_overdue = true;
    // What shows through it from close by is all that there is to see.
    if (door.visited_s && round_.now_s < *door.visited_s + options_.after_s) door.glimpse.reset();
    spent_m_ += door.driven_m;
  }
  Dispatch(is_exploring);
}

void DoorWatch::Dispatch(bool is_exploring) {
  std::vector<Scout*> idle;
  for (Scout& scout : round_.scouts) {
    if (NeedsGoal(scout) && scout.keyframes_in && !scout.robot.yielding) idle.push_back(&scout);
  }
  if (idle.empty()) return;
  std::vector<Door*> doors;
  for (Door& door : round_.findings.doors) {
    if (!door.trip && door.trips < kMostDoorTrips && IsAffordable(door, is_exploring) && WantsALook(door)) {
      doors.push_back(&door);
    }
  }
  while (!idle.empty() && !doors.empty()) {
    const auto to_nearest_door = [&](const Scout* scout) {
      double least_m = HUGE_VAL;
      for (const Door* door : doors) least_m = std::min(least_m, MetresBetween(*scout, *door, frames_));
      return least_m;
    };
    const auto nearest = std::ranges::min_element(idle, {}, to_nearest_door);
    if (is_exploring && to_nearest_door(*nearest) > kIdleTripM) return;
    Scout& scout = **nearest;
    idle.erase(nearest);
    const CostGrid roads = RoadsOf(scout, round_, traffic_);
    std::ranges::stable_sort(doors, {}, [&](const Door* door) { return MetresBetween(scout, *door, frames_); });
    for (Door* door : doors) {
      if (SendTo(*door, scout, roads, is_exploring) || is_exploring) break;
    }
    if (is_exploring) return;  // Roads are slow to work out, and others are waiting for this round.
    std::erase_if(doors,
                  [&](const Door* door) { return door->trip || !IsAffordable(*door, false) || !WantsALook(*door); });
  }
}

bool DoorWatch::SendTo(Door& door, Scout& scout, const CostGrid& roads, bool is_exploring) {
  door.is_put_off = true;
  if (door.glimpse && NearestOpenCell(roads, frames_.Resolve(*door.glimpse), kNearGlimpseM)) {
    door.glimpse.reset();
    return false;
  }
  const Pose2 map_from_door = door.PoseIn(frames_);
  const std::optional<View> view =
      FindViewOfRobot({map_from_door * Point2(kDoorstepM, 0), 0}, map_from_door * Point2(1, 0), scout.robot, roads,
                      round_.survey.terrain);
  if (!view) return false;
  std::vector<Point2> route = RouteTo(view->position, scout.robot, roads);
  const double length_m = LengthOf(route);
  if (route.empty() || (is_exploring && length_m > kIdleTripM)) return false;

  const std::optional<double> yaw = TurnOnArrival(*view, route, scout.robot.capabilities);
  SendAlong(std::move(route), yaw, scout, round_);
  door.trip = {.robot = scout.robot.name, .stand = scout.goal->route.back(), .left_m = length_m};
  ++door.trips;
  door.driven_m += length_m;
  spent_m_ += length_m;
  round_.events.push_back(
      {.robot = scout.robot.name,
       .kind = "door_check",
       .message = absl::StrFormat("goes to see whether a door at (%.1f, %.1f) %s", map_from_door.x(), map_from_door.y(),
                                  door.glimpse ? "is open wide" : "has opened")});
  return true;
}

}  // namespace covey
