#include "server/exploration/goals.h"

#include <utility>

#include "server/exploration/lease.h"

namespace covey {

std::vector<Traveller> FleetOf(const Round& round) {
  std::vector<Traveller> fleet;
  for (const Scout& scout : round.scouts) {
    fleet.push_back(scout.robot);
    // One that is only turning, or setting out, is worth no detour.
    if (scout.available && scout.goal && !scout.duty.conduct.wait) fleet.back().standing = false;
    if (!scout.duty.stranger) continue;
    fleet.push_back({.capabilities = scout.robot.capabilities,
                     .map_from_body = Pose2(round.map->frames.Resolve(*scout.duty.stranger), 0)});
  }
  return fleet;
}

// A gap that was just wide enough on the way in may be drawn narrower later, which must not shut the robot in.
CostGrid RoadsOf(const Scout& scout, const Round& round, const TrafficOptions& traffic) {
  const std::vector<Traveller> fleet = FleetOf(round);
  CostGrid roads = RoadsFor(scout.robot, fleet, round.survey.terrain, traffic);
  const std::optional<AnchoredPoint>& base = scout.duty.base;
  if (!base || scout.robot.yielding || IsOpen(roads, roads.layout().CellAt(round.map->frames.Resolve(*base)))) {
    return roads;
  }
  return RoadsFor(scout.robot, fleet, round.survey.terrain, {.clearance_m = 0});
}

void TakeBackGoal(Scout& scout) {
  scout.goal.reset();
  scout.robot.route.clear();
}

void SendAlong(std::vector<Point2> route, std::optional<double> yaw, Scout& scout, const Round& round) {
  scout.goal = AnchorGoal(round.map->frames, round.map->id, route, yaw);
  scout.duty.deadline_s = round.now_s + LeaseSeconds(route, scout.robot.capabilities);
  scout.duty.target.reset();
  scout.duty.touring.is_peeking = false;
  scout.robot.route = std::move(route);
}

void SendToView(const View& view, const CostGrid& roads, Scout& scout, const Round& round) {
  const std::vector<Point2> route = RouteTo(view.position, scout.robot, roads);
  SendAlong(route, TurnOnArrival(view, route, scout.robot.capabilities), scout, round);
  scout.duty.target = round.map->frames.Anchor(round.map->id, view.target);
}

}  // namespace covey
