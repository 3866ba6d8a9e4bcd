#include "cli/output/mission_report.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <algorithm>

#include "cli/output/map_report.h"
#include "cli/output/table.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

const char* SideName(Side side) { return side == Side::kLeft ? "left" : "right"; }

Json GoalsOf(const MissionSpec& spec) {
  Json json = Json::array();
  for (const Destination& goal : spec.destinations) {
    json.push_back({{"robot", OrNull(goal.robot)},
                    {"x", goal.position.x()},
                    {"y", goal.position.y()},
                    {"yaw", OrNull(goal.yaw)},
                    {"arrived", goal.arrived},
                    {"place", OrNull(goal.place)}});
  }
  return json;
}

Json WallOf(const MissionSpec& spec) {
  if (spec.task != Task::kFollowWall) return nullptr;
  return {{"side", SideName(spec.wall.side)}, {"distance_m", spec.wall.distance_m}, {"seed", spec.wall.seed}};
}

void AppendSpec(const MissionSpec& spec, Table& rows) {
  for (const Destination& goal : spec.destinations) {
    const std::string& robot = spec.task == Task::kPatrol ? spec.destinations.front().robot : goal.robot;
    const std::string yaw = goal.yaw ? absl::StrCat(",", *goal.yaw) : "";
    rows.push_back(
        {"goal", absl::StrCat(goal.place, goal.place.empty() ? "" : " at ", goal.position.x(), ",", goal.position.y(),
                              yaw, " for ", robot.empty() ? "the nearest robot" : robot)});
  }
  if (spec.task == Task::kPatrol) {
    rows.push_back({"laps", absl::StrCat(spec.patrol.visits / std::max<size_t>(spec.destinations.size(), 1),
                                         spec.patrol.laps > 0 ? absl::StrCat(" of ", spec.patrol.laps) : "")});
  }
  if (spec.task == Task::kFollowWall) {
    rows.push_back({"wall", absl::StrCat(spec.wall.distance_m, " m to the ", SideName(spec.wall.side))});
  }
  if (!spec.robots.empty()) rows.push_back({"robots", absl::StrJoin(spec.robots, " ")});
  if (spec.strategy) rows.push_back({"strategy", NameOf(*spec.strategy)});
  if (spec.time_limit_s) rows.push_back({"time limit", absl::StrCat(*spec.time_limit_s, " s")});
  if (!spec.boundary.empty()) rows.push_back({"boundary", ListCorners(spec.boundary)});
  for (const Polygon& zone : spec.keep_out) rows.push_back({"keep out", ListCorners(zone)});
  if (spec.coverage_m2) rows.push_back({"coverage", absl::StrCat(*spec.coverage_m2, " m²")});
  if (spec.coverage_share) rows.push_back({"coverage", absl::StrCat(100 * *spec.coverage_share, "%")});
  if (spec.return_home) rows.push_back({"return home", "yes"});
}

}  // namespace

Json ToJson(GoalFailure failure) { return failure == GoalFailure::kNone ? Json() : Json(NameOf(failure)); }

Json ToJson(std::span<const UnreachedPlace> places) {
  Json json = Json::array();
  for (const UnreachedPlace& place : places) {
    json.push_back({{"map", place.map},
                    {"x", Rounded(place.position.x(), 2)},
                    {"y", Rounded(place.position.y(), 2)},
                    {"reason", place.reason},
                    {"robot", OrNull(place.robot)},
                    {"failure", ToJson(place.failure)}});
  }
  return json;
}

Json ToJson(const Mission& mission) {
  const MissionSpec& spec = mission.spec;
  Json keep_out = Json::array();
  for (const Polygon& zone : spec.keep_out) keep_out.push_back(CornersOf(zone));
  return {{"id", mission.id},
          {"task", NameOf(spec.task)},
          {"state", NameOf(mission.state)},
          {"reason", mission.reason},
          {"elapsed_s", Rounded(mission.elapsed_s, 1)},
          {"explored_m2", Rounded(mission.explored_m2, 1)},
          {"frontiers", mission.frontiers},
          {"strategy", spec.strategy ? Json(NameOf(*spec.strategy)) : Json()},
          {"time_limit_s", OrNull(spec.time_limit_s)},
          {"boundary", CornersOf(spec.boundary)},
          {"keep_out", keep_out},
          {"coverage_m2", OrNull(spec.coverage_m2)},
          {"coverage_share", OrNull(spec.coverage_share)},
          {"return_home", spec.return_home},
          {"goals", GoalsOf(spec)},
          {"wall", WallOf(spec)},
          {"patrol",
           spec.task == Task::kPatrol ? Json{{"laps", spec.patrol.laps}, {"visits", spec.patrol.visits}} : Json()},
          {"extend_only", spec.extend_only},
          {"save_as", OrNull(spec.save_as)},
          {"robots", spec.robots},
          {"unreached", ToJson(mission.unreached)}};
}

std::string Describe(const UnreachedPlace& place) {
  return absl::StrFormat("%s%.2f,%.2f in map %d: %s%s", place.robot.empty() ? "" : place.robot + " did not reach ",
                         place.position.x(), place.position.y(), place.map, place.reason,
                         place.failure == GoalFailure::kNone ? "" : absl::StrCat(" (", NameOf(place.failure), ")"));
}

std::string Describe(const Mission& mission) {
  Table rows{
      {"mission", absl::StrCat(mission.id)}, {"task", NameOf(mission.spec.task)}, {"state", NameOf(mission.state)}};
  if (!mission.reason.empty()) rows.push_back({"reason", mission.reason});
  rows.push_back({"elapsed", absl::StrFormat("%.0f s", mission.elapsed_s)});
  if (mission.spec.task == Task::kExplore) {
    rows.push_back({"explored", absl::StrFormat("%.1f m²", mission.explored_m2)});
    if (mission.state == MissionState::kRunning) rows.push_back({"frontiers", absl::StrCat(mission.frontiers)});
  }
  AppendSpec(mission.spec, rows);
  for (const UnreachedPlace& place : mission.unreached) rows.push_back({"unreached", Describe(place)});
  return FormatTable(rows);
}

}  // namespace covey
